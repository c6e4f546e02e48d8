from django.urls import path

from apps.sheets.views import actions, grid, pages

app_name = "sheets"

urlpatterns = [
    path("", pages.sheets, name="list"),
    path("assign/", actions.assign, name="assign"),
    path("hand-on/<int:user_pk>/", actions.hand_on, name="hand-on"),
    path("<int:pk>/", pages.sheet, name="sheet"),
    path("<int:pk>/history/", pages.history, name="history"),
    path("<int:pk>/state/", grid.state, name="state"),
    path("<int:pk>/save/", grid.save, name="save"),
    path("<int:pk>/submit/", actions.submit, name="submit"),
    path("<int:pk>/withdraw/", actions.withdraw, name="withdraw"),
    path("<int:pk>/approve/", actions.approve, name="approve"),
    path("<int:pk>/return/", actions.send_back, name="return"),
    path("<int:pk>/amend/", actions.amend, name="amend"),
    path("<int:pk>/confirm/", actions.confirm, name="confirm"),
    path("calibrate/<int:equipment_pk>/<slug:kind>/", actions.calibrate, name="calibrate"),
    path("<int:pk>/recalculate/", actions.recalculate, name="recalculate"),
    path("<int:pk>/station/", actions.set_station, name="station"),
    path("<int:pk>/void/", actions.void, name="void"),
]
