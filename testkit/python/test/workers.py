"""Run by pytest-xdist. Each test leaves the address of its server, under the name of its worker."""

from pathlib import Path

import pytest
from clients import call

from understudy import UnderstudyError


@pytest.mark.parametrize("number", range(8))
def test_in_its_own_scope(number, understudy, understudy_server, worker_id):
    understudy.stub("Get", reply={"note": str(number)})
    assert call(understudy, "Get", {}) == str(number)
    understudy.verify("Get", times=1)
    with pytest.raises(UnderstudyError, match="other workers"):
        understudy_server.reset()
    Path(f"{worker_id}.target").write_text(understudy.target)
