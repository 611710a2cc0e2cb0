from coordination.web.formats import *  # noqa: F403
