from django.urls import path

from coordination.web.office import record, settings, status

urlpatterns = [
    path("health/", status.Health.as_view(), name="health"),
    path("status/", status.Status.as_view(), name="status"),
    path("status/test-mail/", status.SendTestMail.as_view(), name="test-mail"),
    path("settings/date/", status.ConfirmDate.as_view(), name="date-confirm"),
    path("record/", record.EventList.as_view(), name="event-list"),
    path("settings/", settings.Settings.as_view(), name="office-settings"),
    path("settings/office/", settings.ChangeOffice.as_view(), name="office-change"),
    path("settings/practice/", settings.ChangePractice.as_view(), name="office-practice"),
    path("settings/logo/", settings.SetLogo.as_view(), name="logo-set"),
    path("settings/logo/remove/", settings.RemoveLogo.as_view(), name="logo-remove"),
    path("settings/contacts/add/", settings.AddContact.as_view(), name="contact-add"),
    path("settings/contacts/<int:pk>/", settings.ChangeContact.as_view(), name="contact-change"),
    path(
        "settings/contacts/<int:pk>/remove/",
        settings.RemoveContact.as_view(),
        name="contact-remove",
    ),
]
