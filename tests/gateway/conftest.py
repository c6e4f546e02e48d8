from decimal import Decimal

import pytest

from tests.gateway.instrument import Instrument


@pytest.fixture
def balance(lab):
    return Instrument(lab, "CAN-1", "balance", unit="g", range_from=Decimal(0), range_to=Decimal(6000))
