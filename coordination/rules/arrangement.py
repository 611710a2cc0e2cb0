"""An arrangement between two administrations, as data. § numbers are those of the 2019 one."""

from datetime import date
from itertools import combinations
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from coordination.rules.bands import Band
from coordination.rules.digests import digest_of_terms

Country = Annotated[str, Field(pattern=r"^[A-Z]{3}$")]
Technology = Annotated[str, Field(pattern=r"^[A-Z][A-Z0-9-]*$")]
Name = Annotated[str, Field(min_length=1, max_length=300)]
Level = Annotated[float, Field(ge=-50, le=150)]
Days = Annotated[int, Field(ge=1, le=365)]

P1546_MHZ = Band(30, 4000)


class Terms(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Party(Terms):
    country: Country
    country_name: Name
    administration: Name


class Levels(Terms):
    """Field strengths in dB(µV/m) for a block of the reference bandwidth (§2.1 to §2.3)."""

    border_dbuv_m: Level
    inner_dbuv_m: Level
    all_codes_dbuv_m: Level
    inner_line_km: float = Field(gt=0, le=100)
    reference_bandwidth_mhz: float = Field(gt=0)


class Reception(Terms):
    """What the levels are stated for (§1.5), within the range that P.1546 serves."""

    height_m: float = Field(ge=3, le=100)
    time_percent: float = Field(ge=1, le=50)
    location_percent: float = Field(ge=1, le=99)


class Periods(Terms):
    reply_days: Days
    reminder_days: Days
    strict_reminder: bool = False
    cancellation_notice_months: int = Field(default=6, ge=0, le=120)

    @property
    def total_days(self) -> int:
        return self.reply_days + self.reminder_days


class MeasurementRule(Terms):
    """What a complaint of harmful interference must rest on (§3.4)."""

    height_m: float = Field(default=3, gt=0)
    least_points: int = Field(default=2, ge=1)
    least_span_m: float = Field(default=100, ge=0)


class CodeSet(Terms):
    """A run of code groups (Annex 1) or PCIs (Annex 2) that one country may use first."""

    technology: Technology
    name: Name
    first: int = Field(ge=0)
    last: int = Field(le=1007)
    country: Country

    @model_validator(mode="after")
    def _runs_upward(self) -> Self:
        if self.last < self.first:
            raise ValueError(f"set {self.name} ends at {self.last}, before {self.first}")
        return self

    def __contains__(self, code: int) -> bool:
        return self.first <= code <= self.last


class Clauses(Terms):
    """Where each rule stands in the text, so that verdicts and dates can cite it."""

    scope: Name = "§1.2"
    preferential_use: Name = "§2.1"
    all_codes: Name = "§2.2"
    bandwidth: Name = "§2.3"
    coordination: Name = "§3.1"
    periods: Name = "§3.2"
    request_format: Name = "§3.3"
    measurements: Name = "§3.4"
    interference: Name = "§3.5"
    method: Name = "§3.6"
    operators: Name = "§4.1"
    revision: Name = "§5.1"
    cancellation: Name = "§5.2"


class Arrangement(Terms):
    key: str = Field(pattern=r"^[a-z0-9][a-z0-9-]*$", max_length=50)
    short_title: Name
    title: Name
    signed_on: date
    parties: tuple[Party, Party]
    transmit_band_mhz: Band
    receive_band_mhz: Band
    technologies: tuple[Technology, ...] = Field(min_length=1)
    levels: Levels
    reception: Reception
    periods: Periods
    measurements: MeasurementRule = MeasurementRule()
    code_sets: tuple[CodeSet, ...] = ()
    clauses: Clauses = Clauses()

    @field_validator("transmit_band_mhz", "receive_band_mhz")
    @classmethod
    def _lies_within_p1546(cls, band: Band) -> Band:
        if not P1546_MHZ.low_mhz <= band.low_mhz < band.high_mhz <= P1546_MHZ.high_mhz:
            raise ValueError("a band runs from low to high, within 30 to 4000 MHz")
        return band

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if len(set(self.countries)) != 2:
            raise ValueError("the two parties must be different countries")
        for each in self.code_sets:
            if each.country not in self.countries:
                raise ValueError(f"code set {each.name} is given to {each.country}, not a party")
            if each.technology not in self.technologies:
                raise ValueError(f"code set {each.name} is for {each.technology}, not listed")
        for one, other in combinations(self.code_sets, 2):
            if one.technology == other.technology and (one.first in other or other.first in one):
                raise ValueError(f"{one.technology} sets {one.name} and {other.name} overlap")
        return self

    @property
    def countries(self) -> tuple[str, str]:
        return self.parties[0].country, self.parties[1].country

    @property
    def duplex_spacing_mhz(self) -> float:
        return self.transmit_band_mhz.low_mhz - self.receive_band_mhz.low_mhz

    @property
    def digest(self) -> str:
        """Of these terms as they would be stored today. A stored version keeps its own."""
        return digest_of_terms(self.model_dump(mode="json"))

    def party(self, country: str) -> Party:
        return self.parties[self.countries.index(country)]

    def neighbour_of(self, country: str) -> str:
        return self.countries[1 - self.countries.index(country)]

    def preferential_sets(self, country: str, technology: str) -> list[CodeSet]:
        return [
            each
            for each in self.code_sets
            if each.country == country and each.technology == technology
        ]
