"""The digest of an arrangement's terms, taken of the JSON that is stored and of nothing else.

The chain holds each digest for good, so it must not depend on today's `Arrangement`: a field
added to that class would otherwise make every stored version look altered.
"""

import hashlib
from typing import Any

from pydantic_core import to_json

# The order in which 1.0.0 wrote the keys, by the key above them. PostgreSQL does not keep it.
# Never change these: any other key follows in alphabetical order.
_KEY_ORDER = {
    "": "key short_title title signed_on parties transmit_band_mhz receive_band_mhz technologies "
    "levels reception periods measurements code_sets clauses",
    "parties": "country country_name administration",
    "levels": "border_dbuv_m inner_dbuv_m all_codes_dbuv_m inner_line_km reference_bandwidth_mhz",
    "reception": "height_m time_percent location_percent",
    "periods": "reply_days reminder_days strict_reminder cancellation_notice_months",
    "measurements": "height_m least_points least_span_m",
    "code_sets": "technology name first last country",
    "clauses": "scope preferential_use all_codes bandwidth coordination periods request_format "
    "measurements interference method operators revision cancellation",
}


def digest_of_terms(stored: dict[str, Any]) -> str:
    return hashlib.sha256(to_json(_in_order(stored, under=""))).hexdigest()


def _in_order(value: Any, under: str) -> Any:
    if isinstance(value, list):
        return [_in_order(each, under) for each in value]
    if not isinstance(value, dict):
        return value
    first = [key for key in _KEY_ORDER.get(under, "").split() if key in value]
    return {key: _in_order(value[key], key) for key in (*first, *sorted(value.keys() - first))}
