"""An arrangement between two administrations, as data. § numbers are those of the 2019 one."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from itertools import combinations
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from coordination.rules.bands import Band
from coordination.rules.countries import country_name
from coordination.rules.digests import digest_of_terms

Country = Annotated[str, Field(pattern=r"^[A-Z]{3}$")]
Technology = Annotated[str, Field(pattern=r"^[A-Z][A-Z0-9-]*$")]
Technologies = Annotated[tuple[Technology, ...], Field(min_length=1)]
Name = Annotated[str, Field(min_length=1, max_length=300)]
Level = Annotated[float, Field(ge=-50, le=150)]
Days = Annotated[int, Field(ge=1, le=365)]

T = TypeVar("T")

P1546_MHZ = Band(30, 4000)
MOST_LINES = 8


def _unless_unset(default: Any) -> Any:
    """A term that a dump leaves out where a file does, so that older texts keep their digests."""
    return Field(default=default, exclude_if=lambda value: value is None or value == ())


class Terms(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Party(Terms):
    country: Country
    country_name: Name
    administration: Name

    @property
    def label(self) -> str:
        """The country's name in the reader's language."""
        return country_name(self.country, self.country_name)


class Levels(Terms):
    """Field strengths in dB(µV/m) for a block of the reference bandwidth (§2.1 to §2.3)."""

    border_dbuv_m: Level
    inner_dbuv_m: Level
    all_codes_dbuv_m: Level
    inner_line_km: float = Field(gt=0, le=100)
    reference_bandwidth_mhz: float = Field(gt=0)


class Limit(Terms):
    """The most that the field may be on one line, `km` inside the neighbour. 0 is the border."""

    km: float = Field(ge=0, le=100)
    dbuv_m: Level


class When(Terms):
    """A rule's conditions. What a cell does not declare is not met."""

    technologies: Technologies | None = _unless_unset(None)
    code: Literal["preferential"] | None = _unless_unset(None)
    block: Literal["preferential"] | None = _unless_unset(None)
    synchronised: bool | None = _unless_unset(None)
    aligned: bool | None = _unless_unset(None)


class Rule(Terms):
    """A permission: a cell that meets its conditions and keeps its limits needs no coordination."""

    clause: Name | None = _unless_unset(None)
    limits: tuple[Limit, ...] = Field(min_length=1)
    reference_bandwidth_mhz: float = Field(default=5, gt=0)
    when: When = When()

    @field_validator("limits")
    @classmethod
    def _one_for_each_line(cls, limits: tuple[Limit, ...]) -> tuple[Limit, ...]:
        if len({limit.km for limit in limits}) < len(limits):
            raise ValueError("a rule has one limit for each line")
        return limits


class OtherCodes(Terms):
    """The field at the border above which only preferential codes may be used at all (§2.2)."""

    forbidden_above_dbuv_m: Level
    reference_bandwidth_mhz: float = Field(default=5, gt=0)


class PreferentialBlock(Terms):
    """Transmit frequencies that one country may use first."""

    country: Country
    low_mhz: float
    high_mhz: float

    @model_validator(mode="after")
    def _runs_upward(self) -> Self:
        if self.high_mhz <= self.low_mhz:
            raise ValueError("a block runs from low to high")
        return self

    @property
    def band(self) -> Band:
        return Band(self.low_mhz, self.high_mhz)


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
    """Its limits are written as `levels` or as `rules`. Read them as `permissions`."""

    key: str = Field(pattern=r"^[a-z0-9][a-z0-9-]*$", max_length=50)
    short_title: Name
    title: Name
    signed_on: date
    parties: tuple[Party, Party]
    transmit_band_mhz: Band
    # A TDD band has none.
    receive_band_mhz: Band | None = _unless_unset(None)
    technologies: tuple[Technology, ...] = Field(min_length=1)
    levels: Levels | None = _unless_unset(None)
    reception: Reception
    periods: Periods
    measurements: MeasurementRule = MeasurementRule()
    code_sets: tuple[CodeSet, ...] = ()
    clauses: Clauses = Clauses()
    rules: tuple[Rule, ...] = _unless_unset(())
    preferential_blocks: tuple[PreferentialBlock, ...] = _unless_unset(())
    other_codes: OtherCodes | None = _unless_unset(None)

    @field_validator("transmit_band_mhz", "receive_band_mhz")
    @classmethod
    def _lies_within_p1546(cls, band: Band | None) -> Band | None:
        if band and not P1546_MHZ.low_mhz <= band.low_mhz < band.high_mhz <= P1546_MHZ.high_mhz:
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

    @model_validator(mode="after")
    def _rules_can_be_met(self) -> Self:
        if bool(self.levels) == bool(self.rules):
            raise ValueError("give either [levels] or one or more [[rules]]")
        if self.levels and self.other_codes:
            raise ValueError("[other_codes] goes with [[rules]]; [levels] has all_codes_dbuv_m")
        if self.other_codes and not self.code_sets:
            raise ValueError("other codes are forbidden, but there are no code_sets")
        if len(self.lines_km) > MOST_LINES:
            raise ValueError(f"the rules may name at most {MOST_LINES} lines")
        for number, rule in enumerate(self.rules, 1):
            if rule.when.code and not self.code_sets:
                raise ValueError(f"rule {number} asks for a code, but there are no code_sets")
            if rule.when.block and not self.preferential_blocks:
                raise ValueError(f"rule {number} asks for preferential_blocks, but there are none")
            for technology in rule.when.technologies or ():
                if technology not in self.technologies:
                    raise ValueError(f"rule {number} is for {technology}, not listed")
        return self

    @model_validator(mode="after")
    def _blocks_agree(self) -> Self:
        for each in self.preferential_blocks:
            if each.country not in self.countries:
                raise ValueError(f"the block {each.band} is given to {each.country}, not a party")
            if not self.transmit_band_mhz.contains(each.band):
                raise ValueError(f"the block {each.band} lies outside {self.transmit_band_mhz}")
        for one, other in combinations(self.preferential_blocks, 2):
            if one.country != other.country and one.band.overlaps(other.band):
                raise ValueError(f"the blocks {one.band} and {other.band} overlap")
        return self

    @property
    def permissions(self) -> tuple[Rule, ...]:
        """The rules, however they were written."""
        return _rules_in(self.levels, self.clauses) if self.levels else self.rules

    @property
    def code_ban(self) -> OtherCodes | None:
        """The term that forbids other codes, however it was written."""
        return _code_ban_in(self.levels) if self.levels else self.other_codes

    @property
    def lines_km(self) -> tuple[float, ...]:
        """Every line that a term names, nearest first."""
        named = {limit.km for rule in self.permissions for limit in rule.limits}
        return tuple(sorted(named | {0.0} if self.code_ban else named))

    @property
    def inner_lines_km(self) -> tuple[float, ...]:
        return tuple(km for km in self.lines_km if km)

    @property
    def inner_km(self) -> float | None:
        """The nearest line behind the border, which results call the inner line."""
        return next(iter(self.inner_lines_km), None)

    @property
    def reference_bandwidth_mhz(self) -> float:
        """The first rule's. Operators state their own levels for it too."""
        return self.permissions[0].reference_bandwidth_mhz

    def by_line(self, border: T, inner: T, further: Sequence[T] = ()) -> dict[float, T]:
        """Figures under the names that results give them, by the km of their lines."""
        on_border = {0.0: border} if 0 in self.lines_km else {}
        return on_border | dict(zip(self.inner_lines_km, (inner, *further), strict=False))

    def clause_of(self, rule: int) -> str:
        """Rules are counted from 0, and one without a clause is cited by its place."""
        return self.permissions[rule].clause or f"rule {rule + 1}"

    @property
    def countries(self) -> tuple[str, str]:
        return self.parties[0].country, self.parties[1].country

    @property
    def duplex_spacing_mhz(self) -> float:
        """0 in a TDD band."""
        receive = self.receive_band_mhz or self.transmit_band_mhz
        return self.transmit_band_mhz.low_mhz - receive.low_mhz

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

    def preferential_bands(self, country: str) -> list[Band]:
        return [each.band for each in self.preferential_blocks if each.country == country]


def named_lines(figures: dict[float, T]) -> tuple[T | None, T | None, tuple[T, ...]]:
    """The reverse of `Arrangement.by_line`: on the border, the inner line, and those beyond."""
    behind = [figure for km, figure in sorted(figures.items()) if km]
    return figures.get(0), behind[0] if behind else None, tuple(behind[1:])


@lru_cache(maxsize=64)
def _rules_in(levels: Levels, clauses: Clauses) -> tuple[Rule, Rule]:
    def rule(clause: str, border_dbuv_m: float, when: When) -> Rule:
        inner = Limit(km=levels.inner_line_km, dbuv_m=levels.inner_dbuv_m)
        return Rule(
            clause=clause,
            limits=(Limit(km=0, dbuv_m=border_dbuv_m), inner),
            reference_bandwidth_mhz=levels.reference_bandwidth_mhz,
            when=when,
        )

    return (
        rule(clauses.preferential_use, levels.border_dbuv_m, When(code="preferential")),
        rule(clauses.all_codes, min(levels.border_dbuv_m, levels.all_codes_dbuv_m), When()),
    )


@lru_cache(maxsize=64)
def _code_ban_in(levels: Levels) -> OtherCodes:
    return OtherCodes(
        forbidden_above_dbuv_m=levels.all_codes_dbuv_m,
        reference_bandwidth_mhz=levels.reference_bandwidth_mhz,
    )
