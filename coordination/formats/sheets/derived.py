"""The items that follow from a sheet's other columns, and the check that its band allows."""

from coordination.formats.channels import band_named
from coordination.formats.sheets.carriers import GSM_BANDWIDTH_MHZ
from coordination.formats.sheets.columns import Failure, SheetColumns
from coordination.formats.sheets.meanings import radiated_dbw
from coordination.rules.doubts import Doubt
from coordination.rules.text import gettext as _


def derive(sheet: SheetColumns) -> None:
    _work_out_bandwidth(sheet)
    _work_out_power(sheet)
    _check_band(sheet)


def _work_out_bandwidth(sheet: SheetColumns) -> None:
    """An emission's necessary bandwidth may be less than the block, so it only fills in."""
    if "emission" in sheet.items:
        widths = [each and each.bandwidth_mhz for each in sheet.items["emission"]]
        sheet.fill("bandwidth_mhz", sheet.headers["emission"], widths)
    gsm = [GSM_BANDWIDTH_MHZ if each == "GSM" else None for each in sheet.column("technology")]
    sheet.fill("bandwidth_mhz", "bandwidth_mhz", gsm)


def _work_out_power(sheet: SheetColumns) -> None:
    if not (header := sheet.headers.get("conducted_power")):
        return
    rows = zip(*map(sheet.column, ("conducted_power", "gain_dbi", "feeder_loss")), strict=True)
    erps = [
        None if power is None or gain is None else radiated_dbw(power - (loss or 0), gain)
        for power, gain, loss in rows
    ]
    sheet.fill("erp_dbw", header, erps)
    cause = _("This is power before the antenna. The e.r.p. needs the antenna's gain too.")
    rows = zip(sheet.items["conducted_power"], sheet.column("erp_dbw"), strict=True)
    for index, (power, erp) in enumerate(rows):
        if power is not None and erp is None:
            sheet.failures[index].append(Failure("erp_dbw", header, cause))


def _check_band(sheet: SheetColumns) -> None:
    if "band" not in sheet.items:
        return
    bands = {name: band_named(name) for name in set(sheet.items["band"]) if name}
    rows = enumerate(zip(sheet.items["band"], sheet.column("frequency_mhz"), strict=True))
    odd = [i for i, (name, mhz) in rows if mhz and (b := bands.get(name)) and not b.holds(mhz)]
    if odd:
        cause = _("The frequency, %(mhz).10g MHz, lies outside this band. It was used as given.")
        cause %= {"mhz": sheet.items["frequency_mhz"][odd[0]]}
        doubt = Doubt(sheet.headers["band"], cause, odd).as_fault()
        sheet.warnings.append((doubt.field, odd[0], doubt.cause))
