"""Electronic signatures: ASiC-E containers and PAdES PDFs.

A signature is checked only for being intact, and nothing is fetched. So nothing here says that a
certificate is trusted, or that it has not been revoked.
"""
