"""`pytest --no-skips`: in CI a test that did not run is a test that failed."""

import pytest
from django.conf import settings

from tests.shared import SHARED


def pytest_addoption(parser):
    parser.addoption(
        "--no-skips",
        action="store_true",
        help="fail each skipped test, unless it lacks only ../shared/",
    )


def pytest_collection_modifyitems(config, items):
    if "postgresql" not in settings.DATABASES["default"]["ENGINE"]:
        others = [each for each in items if each.get_closest_marker("postgresql")]
        config.hook.pytest_deselected(items=others)
        items[:] = [each for each in items if each not in others]


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return fail_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return fail_if_skipped((yield), collector.config)


def fail_if_skipped(report, config):
    if report.skipped and config.getoption("no_skips") and not hasattr(report, "wasxfail"):
        reason = report.longrepr[-1]
        if SHARED.is_dir() or "../shared/" not in reason:
            report.outcome, report.longrepr = "failed", f"--no-skips: {reason}"
    return report
