from django.urls import include, path

from coordination.web.inbox import listing, message, reading

one_message = [
    path("", message.MessageDetail.as_view(), name="message-detail"),
    path("attachments/<int:place>/", message.Attachment.as_view(), name="message-attachment"),
    path("attachments/<int:place>/assess/", message.Assess.as_view(), name="message-assess"),
    path("file/", message.File.as_view(), name="message-file"),
    path("dismiss/", message.Dismiss.as_view(), name="message-dismiss"),
    path("cases/<int:pk>/reply/", reading.Reply.as_view(), name="message-reply"),
    path("cases/<int:pk>/view/", reading.OperatorsView.as_view(), name="message-view"),
    path("cases/<int:pk>/reminder/", reading.Reminder.as_view(), name="message-reminder"),
    path("cases/<int:pk>/read/", reading.NoReply.as_view(), name="message-read"),
    path("cases/<int:pk>/report/", reading.Report.as_view(), name="message-report"),
]

urlpatterns = [
    path("inbox/", listing.MessageList.as_view(), name="message-list"),
    path("inbox/upload/", listing.Upload.as_view(), name="message-upload"),
    path("inbox/clear/", listing.Clear.as_view(), name="message-clear"),
    path("inbox/<int:message>/", include(one_message)),
]
