from coordination.web.pages import Page


class Home(Page):
    template_name = "base.html"
