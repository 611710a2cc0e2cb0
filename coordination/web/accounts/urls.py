"""Only those of allauth's routes that we offer, under the names by which it finds them."""

from allauth.socialaccount.providers.openid_connect import views as oidc
from django.urls import include, path, re_path

from coordination.web.accounts import own_account as own
from coordination.web.accounts import sign_in, users
from coordination.web.accounts.first_run import FirstRun

_two_step = [
    path("", own.SecondFactor.as_view(), name="mfa_index"),
    path("on/", own.TurnOn.as_view(), name="mfa_activate_totp"),
    path("off/", own.TurnOff.as_view(), name="mfa_deactivate_totp"),
    path("confirm/", own.ConfirmCode.as_view(), name="mfa_reauthenticate"),
    path("codes/", own.RecoveryCodes.as_view(), name="mfa_view_recovery_codes"),
    path("codes/new/", own.NewRecoveryCodes.as_view(), name="mfa_generate_recovery_codes"),
    path("codes/file/", own.DownloadRecoveryCodes.as_view(), name="mfa_download_recovery_codes"),
]

_account = [
    path("sign-in/", sign_in.SignIn.as_view(), name="account_login"),
    path("sign-in/code/", own.SecondStep.as_view(), name="mfa_authenticate"),
    path("sign-out/", sign_in.SignOut.as_view(), name="account_logout"),
    path("language/", sign_in.ChooseLanguage.as_view(), name="language"),
    path("sso/<slug:provider_id>/", sign_in.start_single_sign_on, name="openid_connect_login"),
    path("sso/<slug:provider_id>/callback/", oidc.callback, name="openid_connect_callback"),
    path("confirm/", own.ConfirmPassword.as_view(), name="account_reauthenticate"),
    path("password/", own.ChangePassword.as_view(), name="account_change_password"),
    path("password/first/", own.SetPassword.as_view(), name="account_set_password"),
    path("password/forgotten/", sign_in.ForgottenPassword.as_view(), name="account_reset_password"),
    re_path(
        r"^password/link/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        sign_in.ChoosePassword.as_view(),
        name="account_reset_password_from_key",
    ),
    path("two-step/", include(_two_step)),
]

_users = [
    path("", users.UserList.as_view(), name="user-list"),
    path("invite/", users.Invite.as_view(), name="user-invite"),
    path("<int:pk>/", users.ChangeUser.as_view(), name="user-change"),
    path("<int:pk>/link/", users.NewPasswordLink.as_view(), name="user-link"),
    path("<int:pk>/deactivate/", users.Deactivate.as_view(), name="user-deactivate"),
    path("<int:pk>/reactivate/", users.Reactivate.as_view(), name="user-reactivate"),
    path("<int:pk>/two-step-off/", users.RemoveSecondFactor.as_view(), name="user-two-step-off"),
]

urlpatterns = [
    path("welcome/<str:token>/", FirstRun.as_view(), name="first-run"),
    path("account/", include(_account)),
    path("users/", include(_users)),
]
