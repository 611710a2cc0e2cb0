"""The neighbour's requests: taking them in, studying them and answering them."""
