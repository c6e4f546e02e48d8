"""Schemathesis sends every operation what its schema allows, and what it does not."""

from contextlib import suppress

import pytest
import schemathesis
from django.core.wsgi import get_wsgi_application
from django.db import connection
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode

from apps.accounts.tokens import create_token
from apps.audit.models import Entry
from apps.core.dispatch import left_for_the_sweep
from tests.gateway.instrument import Instrument

PARTS = 4
EXAMPLES = 6  # on each engine, which has a seed of its own


@pytest.mark.long
@pytest.mark.parametrize("part", range(PARTS))
@pytest.mark.both_engines
def test_no_request_gets_a_500(lab, part, monkeypatch, tmp_path):
    monkeypatch.setattr("django.conf.settings.BACKUP_FOLDER", tmp_path)  # so that no made-up folder is written to
    monkeypatch.setitem(connection.settings_dict, "CONN_MAX_AGE", None)  # or each request would connect afresh
    connection.close()
    monkeypatch.setattr("apps.audit.receipts._PASSWORD_ROUNDS", 1)
    sheets = [lab.approved(), lab.submitted(), lab.filled("compaction")]
    device = Instrument(lab, "CAN-1", "balance")
    device.send()
    supervisor, administrator = (create_token(user, "fuzz")[1] for user in (lab.supervisor, lab.administrator))
    ids = sorted({each.pk for each in sheets} | set(Entry.objects.values_list("subject_id", flat=True)))
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", get_wsgi_application())
    operations = [each.ok() for each in schema.get_all_operations()]
    assert len(operations) > 100
    for operation in operations[part::PARTS]:
        is_managed = any(word in operation.path for word in ("/users/", "/laboratory/", "/status/"))
        token = device.token if "/gateway/" in operation.path else administrator if is_managed else supervisor
        with left_for_the_sweep():
            fuzz(operation, token, ids)


def fuzz(operation, token, ids):
    for mode in GenerationMode:

        @seed(connection.vendor)
        @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        @given(operation.as_strategy(generation_mode=mode), st.none() | st.sampled_from(ids))
        def send(case, real_id):
            if real_id and "id" in (case.path_parameters or {}):
                case.path_parameters["id"] = real_id
            if real_id and isinstance(case.query, dict):
                case.query.pop("page", None)  # or nearly every list would answer 404 for a page that it has not
            response = case.call(headers={"Authorization": f"Bearer {token}"})
            assert response.status_code < 500, case.as_curl_command()

        with suppress(Unsatisfiable):  # no request to this operation can be wrong
            send()
