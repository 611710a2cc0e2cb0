from django.urls import reverse


def post(client, route, *args, **data):
    """The page that follows, as text."""
    return client.post(reverse(route, args=args), data, follow=True).text
