"""What lists call their columns, units apart: in English, Latvian and Estonian, and in tools."""

from coordination.formats.terms import by_folded_name

_GRID_NAMES = {"lks92": ("LKS-92", "LKS", "LKS-92 TM"), "lest97": ("L-EST97", "L-EST")}
_AXIS_NAMES = {"northing": ("X", "N", "northing"), "easting": ("Y", "E", "easting")}

QUANTITY_NAMED = by_folded_name(
    {
        "cell_id": "cell, cell name, cell label, cell code, cell identity, sector ID, sector name, "
        "transmitter, transmitter name, transmitter ID, EUtranCellFDD, EUtranCellFDDId, UtranCell, "
        "UtranCellId, NRCellDU, NRCellDUId, LNCEL name, WCEL name, LTE cell name, LTE cell ID, "
        "ECI, ECGI, NCGI, global cell ID, šūna, šūnas ID, šūnas identifikators, "
        "šūnas nosaukums, kärg, kärje ID, kärje tunnus, kärje nimi, raku ID",
        "site_name": "site, site ID, site code, eNodeB name, eNB name, NodeB name, gNodeB name, "
        "BTS name, location name, station, station name, name of station, base station, stacija, "
        "stacijas nosaukums, bāzes stacija, bāzes stacijas nosaukums, vieta, vietas nosaukums, "
        "objekts, jaam, jaama nimi, tugijaam, tugijaama nimi, asukoha nimi, asukoht",
        "operator": "operator name, network operator, MNO, licence holder, license holder, "
        "licensee, operators, komersants, operaator, sideettevõtja",
        "country": "country code, country name, ISO country, valsts, riik",
        "latitude": "lat, latitude N, platums, ģeogrāfiskais platums, ziemeļu platums, laius, "
        "laiuskraad, põhjalaius, geograafiline laius",
        "longitude": "lon, long, lng, longitude E, garums, ģeogrāfiskais garums, austrumu garums, "
        "pikkus, pikkuskraad, idapikkus, geograafiline pikkus",
        "position": "coordinates, lat/lon, lat/long, lat/lng, latitude/longitude, "
        "geometry, WKT, koordinātas, koordinaadid",
        "position_east_first": "lon/lat, long/lat, lng/lat, longitude/latitude",
        "technology": "tech, RAT, RAT type, system, system type, technology type, standard, "
        "radio access technology, access technology, radio technology, generation, "
        "tehnoloģija, tehnoloogia",
        "frequency": "freq, centre frequency, center frequency, carrier frequency, "
        "transmit frequency, TX frequency, TX freq, DL frequency, downlink frequency, frekvence, "
        "centrālā frekvence, raidīšanas frekvence, sagedus, kesksagedus, saatesagedus",
        "earfcn": "E-UTRA ARFCN",
        "uarfcn": "UTRA ARFCN",
        "nr_arfcn": "NARFCN, NRARFCN",
        "gsm_arfcn": "BCCH, BCCH ARFCN, BCCH no, BCCH channel",
        "band": "frequency band, freq band, band name, band number, band indicator, "
        "operating band, "
        "freq band indicator, josla, frekvenču josla, diapazons, sagedusala, sagedusriba",
        "emission": "emission designator, designation of emission, emission class, "
        "class of emission, "
        "emisijas apzīmējums, izstarojuma klase, kiirgusklass",
        "channel": "ARFCN, xARFCN, channel number, channel no, kanāls, kanal",
        "bandwidth": "BW, ch BW, channel BW, channel bandwidth, channel width, joslas platums, "
        "kanāla platums, "
        "kanāla joslas platums, ribalaius, kanali laius, kanali ribalaius",
        "pci": "physical cell ID, physical cell identity, physical layer cell ID, phy cell ID, "
        "phys cell ID, physical layer cell identity, PCID",
        "code_group": "code group number, scrambling code group, kodu grupa, koda grupa, "
        "koodigrupp, koodirühm",
        "scrambling_code": "PSC, SC, primary scrambling code, pri scr code, P scramb code, "
        "skremblēšanas kods, "
        "skrambleerimiskood",
        "pci_or_scrambling_code": "PCI/PSC, PSC/PCI, PCI/SC, SC/PCI, PCI/scrambling code, "
        "PCI/PSC/BSIC, PCI/SC/BSIC, BSIC/PSC/PCI, BSIC/SC/PCI",
        "pci_or_code_group": "PCI/code group, code group/PCI",
        "erp": "max ERP, ERP max, power ERP, effective radiated power, jauda ERP, "
        "efektīvā izstarotā jauda, võimsus ERP, efektiivne kiirgusvõimsus",
        "eirp": "max EIRP, EIRP max, power EIRP, jauda EIRP, võimsus EIRP, "
        "equivalent isotropically radiated power, ekvivalentā izotropiski izstarotā jauda",
        "conducted_power": "",
        "feeder_loss": "feeder losses, cable loss, cable losses, line loss, transmission loss, "
        "transmission losses",
        "antenna_height": "antenna height above ground, height above ground level, "
        "height above ground, height AGL, AGL, "
        "ant height, antenas augstums, antenas augstums virs zemes, augstums virs zemes, "
        "antenni kõrgus, antenni kõrgus maapinnast, kõrgus maapinnast",
        "effective_height": "effective antenna height, heff, efektīvais augstums, "
        "efektīvais antenas augstums, antenas efektīvais augstums, efektiivne kõrgus, "
        "efektiivkõrgus, antenni efektiivne kõrgus",
        "azimuth": "antenna azimuth, bearing, az, azi, azim, direction, orientation, "
        "azimuts, antenas azimuts, asimuut, antenni asimuut",
        "beamwidth": "horizontal beamwidth, H beamwidth, HBW, HPBW, H HPBW, HPBW H, "
        "horizontal HPBW, horizontal BW, hor beamwidth, beamwidth H, beamwidth horizontal, "
        "azimuth beamwidth, half-power beamwidth, stara platums, "
        "horizontālais stara platums, kiire laius, horisontaalne kiire laius",
        "vertical_beamwidth": "V beamwidth, VBW, VPBW, V HPBW, HPBW V, vertical HPBW, vertical BW, "
        "ver beamwidth, vert beamwidth, beamwidth V, beamwidth vertical, elevation beamwidth, "
        "vertikālais stara platums, "
        "vertikaalne kiire laius",
        "downtilt": "electrical downtilt, electrical tilt, E tilt, el tilt, elec tilt, EDT, RET, "
        "RET tilt, E downtilt, elec downtilt, electric tilt, tilt E, tilt electrical, "
        "downtilt electrical, electrical antenna tilt, elektriskais slīpums, "
        "elektriskais nolieces leņķis, elektriskā noliece, elektriline kalle, "
        "elektriline kaldenurk",
        "mechanical_downtilt": "mechanical tilt, M tilt, mech tilt, MDT, M downtilt, "
        "mech downtilt, tilt M, tilt mechanical, downtilt mechanical, mechanical antenna tilt, "
        "mehāniskais slīpums, "
        "mehāniskais nolieces leņķis, mehāniskā noliece, mehaaniline kalle, mehaaniline kaldenurk",
        "gain": "antenna gain, pastiprinājums, antenas pastiprinājums, võimendus, "
        "antenni võimendus, võimendustegur",
        "polarisation": "polarization, pol, antenna polarisation, polarizācija, polarisatsioon",
        "coverage_radius": "radius, cell radius, rādiuss, pārklājuma rādiuss, raadius, "
        "leviala raadius, katvusraadius",
        "in_service": "in service date, date of entry into service, date in service, start date, "
        "on air date, on air, date on air, on air since, launch date, commissioning date, "
        "planned date, go-live date, in operation since, "
        "activation date, in use since, date of bringing into use, "
        "ekspluatācijas sākums, nodošana ekspluatācijā, darbības sākums, "
        "ekspluatācijas sākuma datums, kasutuselevõtt, kasutuselevõtu kuupäev, kasutuselevõtu aeg",
        "in_service_day_first": "",
        "in_service_month_first": "",
        "antenna_pattern": "pattern, pattern file, pattern name, antenna file, "
        "antenas diagramma, virziendiagramma, "
        "suunadiagramm, antenni suunadiagramm",
        "antenna_model": "antenna, antenna type, antenna name, antenna ID, ant model, ant type, "
        "antenas tips, antenas modelis, antena, antenni tüüp, antenni mudel, antenn",
        "dss": "dynamic spectrum sharing, spectrum sharing, DSS enabled, DSS flag, DSS active, "
        "DSS mode, DSS partner, DSS cell, is DSS, ESS, ESS enabled, LTE/NR sharing",
        "synchronised": "synchronized, TDD synchronised, TDD synchronized, TDD sync, "
        "sinhronizēts, sünkroniseeritud",
        "aligned": "centre frequency aligned, center frequency aligned, centre aligned, "
        "center aligned",
        **{
            f"{grid}_{axis}": ",".join(
                f"{grid_name} {axis_name},{axis_name} {grid_name}"
                for grid_name in grid_names
                for axis_name in axis_names
            )
            for grid, grid_names in _GRID_NAMES.items()
            for axis, axis_names in _AXIS_NAMES.items()
        },
    }
)

# Names that could be any of several quantities, so that a person must choose.
_GRID_AXES = " ".join(f"{grid}_{axis}" for grid in _GRID_NAMES for axis in _AXIS_NAMES)
QUANTITIES_PERHAPS_NAMED = by_folded_name(
    {
        "erp eirp": "power, radiated power, jauda, izstarotā jauda, võimsus, kiirgusvõimsus",
        "conducted_power erp eirp": "TX power, TX pwr, transmit power, transmitter power, "
        "transmitter output power, output power, PA power, max power, maximum power, "
        "max TX power, maximum transmission power, configured max TX power, Pmax, "
        "antenna input power, power into antenna, power to antenna, raidītāja jauda, "
        "saatja võimsus",
        "antenna_height effective_height": "height, augstums, kõrgus",
        "downtilt mechanical_downtilt": "tilt, antenna tilt, slīpums, noliece, kalle, kaldenurk",
        "pci code_group scrambling_code pci_or_scrambling_code pci_or_code_group": "code, kods, "
        "kood",
        "cell_id site_name": "ID, name, nosaukums, nimi",
        f"{_GRID_AXES} latitude longitude": "X, Y, N, E, northing, easting",
    }
)

# Words that may stand before or after a name and leave its meaning as it is.
_SYSTEM = {"lte", "nr", "umts", "wcdma", "gsm", "cell", "sector"}
_SENDING = {"dl", "downlink", "tx", "transmit", "transmitter", "transmitting", "transmission", "bs"}
_CARRIER = {"assigned", "centre", "center", "central", "carrier", "channel", "operating", "rf"}
_ANTENNA = {"antenna", "ant", "aerial", "cell", "sector", "tx", "transmit", "transmitter"}
_MOST = {"max", "maximum", "peak", "total"}
QUALIFIERS = {
    quantity: words
    for quantities, words in {
        "latitude longitude position": {*_ANTENNA, "site", "station", "gps", "geo", "dec"},
        "technology band pci code_group scrambling_code coverage_radius": _SYSTEM,
        "frequency channel earfcn uarfcn nr_arfcn": {*_SYSTEM, *_SENDING, *_CARRIER},
        "bandwidth": {*_SYSTEM, *_SENDING, *_CARRIER, "necessary", "nominal", "system"},
        "erp eirp conducted_power": {*_ANTENNA, *_MOST, "dl", "downlink", "carrier"},
        "gain": {*_ANTENNA, *_MOST},
        "antenna_height effective_height": {*_ANTENNA, "agl"},
        "azimuth beamwidth vertical_beamwidth polarisation feeder_loss": _ANTENNA,
        "downtilt mechanical_downtilt": {*_ANTENNA, "angle"},
        "in_service": {"planned", "actual", "cell"},
    }.items()
    for quantity in quantities.split()
}

# Columns for the reader's eye, which hold nothing about a cell's signal.
NOTES = by_folded_name(
    {
        "notes": "note, remark, remarks, comment, comments, no, nr, nr. p. k., jrk, jrk nr, "
        "address, piezīmes, piezīme, komentāri, adrese, märkus, märkused, kommentaar, aadress"
    }
)

TOTALS = frozenset({"total", "totals", "grand total", "sum", "kopā", "kokku"})
