"""What English, Latvian and Estonian lists call their columns, units apart."""

from coordination.formats.terms import by_folded_name

_GRID_NAMES = {"lks92": ("LKS-92", "LKS", "LKS-92 TM"), "lest97": ("L-EST97", "L-EST")}
_AXIS_NAMES = {"northing": ("X", "N", "northing"), "easting": ("Y", "E", "easting")}

QUANTITY_NAMED = by_folded_name(
    {
        "cell_id": "cell, cell name, sector ID, šūna, šūnas ID, šūnas identifikators, "
        "šūnas nosaukums, kärg, kärje ID, kärje tunnus, kärje nimi, raku ID",
        "site_name": "site, station, station name, name of station, base station, stacija, "
        "stacijas nosaukums, bāzes stacija, bāzes stacijas nosaukums, vieta, vietas nosaukums, "
        "objekts, jaam, jaama nimi, tugijaam, tugijaama nimi, asukoha nimi, asukoht",
        "operator": "operator name, licensee, operators, komersants, operaator, sideettevõtja",
        "country": "country code, valsts, riik",
        "latitude": "lat, latitude N, platums, ģeogrāfiskais platums, ziemeļu platums, laius, "
        "laiuskraad, põhjalaius, geograafiline laius",
        "longitude": "lon, long, lng, longitude E, garums, ģeogrāfiskais garums, austrumu garums, "
        "pikkus, pikkuskraad, idapikkus, geograafiline pikkus",
        "position": "coordinates, lat/lon, lat/long, koordinātas, koordinaadid",
        "technology": "tech, RAT, system, tehnoloģija, tehnoloogia",
        "frequency": "freq, centre frequency, center frequency, carrier frequency, "
        "transmit frequency, TX frequency, TX freq, DL frequency, downlink frequency, frekvence, "
        "centrālā frekvence, raidīšanas frekvence, sagedus, kesksagedus, saatesagedus",
        "earfcn": "DL EARFCN, EARFCN DL",
        "uarfcn": "DL UARFCN, UARFCN DL",
        "nr_arfcn": "",
        "channel": "ARFCN, EARFCN/UARFCN, UARFCN/EARFCN, channel number, kanāls, kanal",
        "bandwidth": "BW, channel bandwidth, channel width, joslas platums, kanāla platums, "
        "kanāla joslas platums, ribalaius, kanali laius, kanali ribalaius",
        "pci": "physical cell ID, physical cell identity, LTE PCI",
        "code_group": "code group number, scrambling code group, kodu grupa, koda grupa, "
        "koodigrupp, koodirühm",
        "scrambling_code": "PSC, SC, primary scrambling code, skremblēšanas kods, "
        "skrambleerimiskood",
        "pci_or_scrambling_code": "PCI/PSC, PSC/PCI, PCI/SC, SC/PCI, PCI/scrambling code",
        "pci_or_code_group": "PCI/code group, code group/PCI",
        "erp": "max ERP, ERP max, power ERP, effective radiated power, jauda ERP, "
        "efektīvā izstarotā jauda, võimsus ERP, efektiivne kiirgusvõimsus",
        "eirp": "max EIRP, EIRP max, power EIRP, jauda EIRP, võimsus EIRP, "
        "equivalent isotropically radiated power, ekvivalentā izotropiski izstarotā jauda",
        "antenna_height": "antenna height above ground, height above ground, height AGL, AGL, "
        "ant height, antenas augstums, antenas augstums virs zemes, augstums virs zemes, "
        "antenni kõrgus, antenni kõrgus maapinnast, kõrgus maapinnast",
        "effective_height": "effective antenna height, heff, efektīvais augstums, "
        "efektīvais antenas augstums, antenas efektīvais augstums, efektiivne kõrgus, "
        "efektiivkõrgus, antenni efektiivne kõrgus",
        "azimuth": "antenna azimuth, bearing, azimuts, antenas azimuts, asimuut, antenni asimuut",
        "beamwidth": "horizontal beamwidth, H beamwidth, HBW, stara platums, "
        "horizontālais stara platums, kiire laius, horisontaalne kiire laius",
        "vertical_beamwidth": "V beamwidth, VBW, vertikālais stara platums, "
        "vertikaalne kiire laius",
        "downtilt": "electrical downtilt, electrical tilt, E tilt, el tilt, elektriskais slīpums, "
        "elektriskais nolieces leņķis, elektriskā noliece, elektriline kalle, "
        "elektriline kaldenurk",
        "mechanical_downtilt": "mechanical tilt, M tilt, mech tilt, mehāniskais slīpums, "
        "mehāniskais nolieces leņķis, mehāniskā noliece, mehaaniline kalle, mehaaniline kaldenurk",
        "gain": "antenna gain, pastiprinājums, antenas pastiprinājums, võimendus, "
        "antenni võimendus, võimendustegur",
        "polarisation": "polarization, pol, antenna polarisation, polarizācija, polarisatsioon",
        "coverage_radius": "radius, cell radius, rādiuss, pārklājuma rādiuss, raadius, "
        "leviala raadius, katvusraadius",
        "in_service": "in service date, date of entry into service, date in service, start date, "
        "on air date, ekspluatācijas sākums, nodošana ekspluatācijā, darbības sākums, "
        "ekspluatācijas sākuma datums, kasutuselevõtt, kasutuselevõtu kuupäev, kasutuselevõtu aeg",
        "in_service_day_first": "",
        "in_service_month_first": "",
        "antenna_pattern": "pattern, pattern file, antenas diagramma, virziendiagramma, "
        "suunadiagramm, antenni suunadiagramm",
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
        "antenna_height effective_height": "height, augstums, kõrgus",
        "downtilt mechanical_downtilt": "tilt, antenna tilt, slīpums, noliece, kalle, kaldenurk",
        "pci code_group scrambling_code pci_or_scrambling_code pci_or_code_group": "code, kods, "
        "kood",
        "cell_id site_name": "ID, name, nosaukums, nimi",
        f"{_GRID_AXES} latitude longitude": "X, Y, N, E, northing, easting",
    }
)

# Columns for the reader's eye, which hold nothing about a cell's signal.
NOTES = by_folded_name(
    {
        "notes": "note, remark, remarks, comment, comments, no, nr, nr. p. k., jrk, jrk nr, "
        "address, piezīmes, piezīme, komentāri, adrese, märkus, märkused, kommentaar, aadress"
    }
)

TOTALS = frozenset({"total", "totals", "grand total", "sum", "kopā", "kokku"})
