from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.i18n import set_language

from apps.accounts.views import administration, login, my_account

app_name = "accounts"

urlpatterns = [
    path("setup/", login.first_start, name="setup"),
    path("login/", login.Login.as_view(), name="login"),
    path("login/code/", login.second_step, name="second-step"),
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("language/", login_not_required(set_language), name="language"),
    path("account/", my_account.account, name="account"),
    path("account/password/", my_account.change_password, name="password"),
    path("account/two-step/", my_account.two_step_login, name="two-step"),
    path("account/tokens/<int:pk>/revoke/", my_account.revoke_token, name="revoke-token"),
    path("users/", administration.users, name="users"),
    path("users/new/", administration.edit_user, name="new-user"),
    path("users/<int:pk>/", administration.edit_user, name="edit-user"),
    path("laboratory/", administration.laboratory, name="laboratory"),
    path("stations/", administration.stations, name="stations"),
    path("stations/new/", administration.edit_station, name="new-station"),
    path("stations/<int:pk>/", administration.edit_station, name="edit-station"),
    path("laboratory/logo.png", administration.logo, name="logo"),
]
