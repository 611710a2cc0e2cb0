"""The forms of the English sentences that evidence and the record store.

A form stays here for as long as any release has stored it. The first that fits is taken.
"""

from coordination.rules.text import gettext_noop

PHRASES = (
    # How a field was predicted.
    gettext_noop("No terrain data were used."),
    gettext_noop(
        "%(edition)s, %(time)s %% of time, %(locations)s %% of locations, receiver at %(height)s m"
    ),
    gettext_noop("Effective height and clearance angles come from each path's terrain profile."),
    gettext_noop("No effective height is declared, so the height above ground stands for it."),
    gettext_noop("No height above ground is declared, so the effective height stands for it."),
    gettext_noop("Receivers on land are in rural surroundings; the sea is cold sea."),
    gettext_noop(
        "By the office's setting, receivers on land are in %(label)s surroundings with clutter "
        "%(height)s m high; the sea is cold sea."
    ),
    gettext_noop("suburban"),
    gettext_noop("urban"),
    gettext_noop("dense urban"),
    gettext_noop("No clutter stands at the transmitter."),
    gettext_noop("By the office's setting, clutter %(height)s m high stands at the transmitter."),
    gettext_noop("Antenna loss comes from pattern %(name)s."),
    gettext_noop("No azimuth is declared, so the antenna radiates equally in all directions."),
    gettext_noop("Without an azimuth, the mechanical downtilt earns no attenuation."),
    gettext_noop("No beamwidth is declared, so the antenna radiates equally in all directions."),
    gettext_noop("No vertical beamwidth is declared, so downtilt earns no attenuation."),
    gettext_noop("No downtilt is declared, so the beam is level."),
    # Its warnings.
    gettext_noop(
        "The beam of pattern %(name)s points %(degrees)s° from the file's 0°, and it is the "
        "file's 0° that was turned to the azimuth."
    ),
    gettext_noop("Pattern %(name)s is tilted by %(tilt)s°, but the cell declares %(declared)s°."),
    gettext_noop("The pattern's tilt was used."),
    gettext_noop(
        "The terrain data have a void or a missing tile on the path to the worst point of the "
        "%(line)s."
    ),
    gettext_noop(
        "The terrain data have a void or a missing tile on some paths to other points of the "
        "%(line)s."
    ),
    gettext_noop("border"),
    gettext_noop("inner line"),
    gettext_noop("%(km)s km line"),
    gettext_noop("Such paths were computed without terrain."),
    gettext_noop("The library has no antenna pattern named “%(name)s”."),
    gettext_noop("The declared beamwidths were used."),
    gettext_noop("The site lies outside %(country)s."),
    gettext_noop("The %(km)s km line runs beyond the map of the sea; water there counts as land."),
    gettext_noop("The bundled map of %(country)s holds only %(length)s km of the %(km)s km line."),
    gettext_noop(
        "The office's own territory of %(country)s holds only %(length)s of about %(whole)s km "
        "of the %(km)s km line."
    ),
    gettext_noop("The rest was not searched."),
    # Its budget.
    gettext_noop("e.r.p. in the main beam, dBW"),
    gettext_noop("Less the 1 kW for which the curves are drawn"),
    gettext_noop("Field of 1 kW over land, from the curves (P.1546 §4 to §7)"),
    gettext_noop("Sea on the path (P.1546 §8)"),
    gettext_noop("Terrain clearance at the receiver (P.1546 §11)"),
    gettext_noop("Troposcatter floor (P.1546 §13)"),
    gettext_noop("Receiver height and surroundings (P.1546 §9)"),
    gettext_noop("Clutter at the transmitter (P.1546 §10)"),
    gettext_noop("Slope of the path (P.1546 §14)"),
    gettext_noop("Path under 1 km (P.1546 §15)"),
    gettext_noop("Percentage of locations (P.1546 §12)"),
    gettext_noop("Greatest possible field (P.1546 §2)"),
    gettext_noop("Antenna, horizontal pattern"),
    gettext_noop("Antenna, vertical pattern"),
    gettext_noop("Antenna loss held to %(db)s dB"),
    # Why a cell was not judged.
    gettext_noop("No arrangement is in force."),
    gettext_noop("No arrangement in force covers %(country)s."),
    gettext_noop("The block %(block)s does not lie wholly within %(bands)s."),
    gettext_noop("The arrangement names only %(named)s, not %(technology)s."),
    gettext_noop("The cell cannot be assessed without: %(items)s."),
    # Requests.
    gettext_noop("Agreed: %(cells)s."),
    gettext_noop("Agreed with conditions: %(cells)s."),
    gettext_noop("Refused: %(cells)s."),
    gettext_noop("Withdrawn: %(cells)s."),
    gettext_noop("Pending: %(cells)s."),
    gettext_noop("To %(address)s: %(subject)s"),
    gettext_noop("No reply came by %(day)s (%(clause)s): %(cells)s"),
    gettext_noop("We were silent: this office did not reply by %(day)s (%(clause)s): %(cells)s"),
    gettext_noop("It was valid from %(first)s to %(last)s, and lapsed on %(lapse)s."),
    gettext_noop("It was %(day)s."),
    gettext_noop("The final day is %(day)s."),
    gettext_noop("Entry %(number)s (%(label)s, %(day)s)."),
    gettext_noop("It supersedes decision %(number)s."),
    gettext_noop("The clock runs on from %(day)s."),
    gettext_noop("%(operator)s, to answer by %(day)s."),
    gettext_noop("%(cells)s: drafted as %(reference)s."),
    gettext_noop("These disagreed with the record, and were worked out again: %(found)s."),
    gettext_noop("A message that may be the reply has not been read."),
    gettext_noop("The mailbox has not been read since the final day ended."),
    gettext_noop("Delivery was delayed, and nobody has confirmed the day of receipt."),
    gettext_noop("It was answered, and the reply has not been entered."),
    gettext_noop("Gone from %(list)s"),
    gettext_noop("counter-proposal: %(limits)s"),
    gettext_noop("e.r.p. at most %(erp).10g dBW"),
    gettext_noop("downtilt at least %(degrees)g°"),
    gettext_noop("azimuth from %(first)g° to %(last)g°"),
    gettext_noop("antenna height at most %(metres)g m"),
    gettext_noop("codes %(codes)s only"),
    gettext_noop("until %(date)s"),
    # Mail.
    gettext_noop("%(label)s from %(address)s, a known contact."),
    gettext_noop("%(label)s from %(address)s, not a known contact."),
    gettext_noop("It is the request."),
    gettext_noop("Uploaded by staff."),
    gettext_noop("It answers a message of this case."),
    gettext_noop("It names the case's reference."),
    gettext_noop("Staff filed it."),
    # Rights of use.
    gettext_noop("%(right)s MHz, %(label)s, from %(day)s to %(date)s, licence %(licence)s."),
    gettext_noop("%(right)s MHz, %(label)s, from %(day)s with no last day, licence %(licence)s."),
    gettext_noop("%(right)s MHz, %(label)s, from %(day)s to %(date)s."),
    gettext_noop("%(right)s MHz, %(label)s, from %(day)s with no last day."),
    gettext_noop("not exclusive"),
    gettext_noop("%(band)s MHz goes to %(operator)s."),
    gettext_noop("Out of the right of %(operator)s."),
    # Operator arrangements.
    gettext_noop("%(title)s MHz, from %(day)s to %(date)s."),
    gettext_noop("%(title)s MHz, from %(day)s with no last day."),
    gettext_noop("%(border)g dB(µV/m) at the border and %(inner)g dB(µV/m) on the inner line."),
    gettext_noop("%(border)g dB(µV/m) at the border."),
    gettext_noop("%(inner)g dB(µV/m) on the inner line."),
    gettext_noop("By the administration of %(country)s."),
    gettext_noop("Its last day is %(day)s."),
    gettext_noop("It ended before its first day, and was never valid."),
    gettext_noop("It is not valid."),
    gettext_noop("It is valid from %(first)s, with no end in sight."),
    gettext_noop("It is valid from %(first)s to %(last)s, and will lapse on %(lapse)s."),
    gettext_noop("Its term ends with %(date)s."),
    gettext_noop("The administration of %(country)s has not consented."),
    gettext_noop("The administration of %(country)s has refused its consent."),
    gettext_noop("%(operator)s holds no exclusive right to all of %(band)s on %(date)s."),
    gettext_noop("Cells concerned: %(count)s."),
    gettext_noop("Now under this arrangement: %(count)s."),
    gettext_noop("Ours that need a request: %(count)s."),
    # The office.
    gettext_noop("Added: %(names)s"),
    gettext_noop("Replaced: %(names)s"),
    gettext_noop("rural"),
    gettext_noop("%(count)s measurements"),
    gettext_noop("%(office)s; letters to %(code)s go to %(address)s"),
)
