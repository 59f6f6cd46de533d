"""Files of eyewitness reports, as the societies and strangers write them, with personal details planted in them."""

import numpy as np

from studio.astro.earth import horizon_axes, to_azimuth_altitude, to_ecef_km

NAME, REMARK, ADDRESS = "Plantedname", "Plantedremark", "12 Plantedstreet"
PLANTED = ("Planted", "987654")
"""What must never come out. The digits end each witness's exact place, and are in each report's number."""
HEADER = (
    "latitude,longitude,first azimuth,first altitude,last azimuth,last altitude,descent angle,duration (s),experience"
)
ROWS = (
    (51.48, -3.18, 10.5, 40, 45, 20, 120, 3.5, 2),
    (52.2, 0.12, 270, 30, 247.5, 15, 225, 7.5, 1),
    (53.4, -2.98, 202.5, 35, 157.5, 10, 260, 4, 5),
)


def figures(testimony):
    return [tuple(dict(report).values()) for report in testimony.reports]


def table(rows=ROWS, title="Time: 2021-02-28 21:54 UTC", header=HEADER):
    lines = [title, header, *(",".join("" if cell is None else str(cell) for cell in row) for row in rows)]
    return "\n".join(filter(None, lines)) + "\n"


def written(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def crowd(begin=(51.4, -3.8, 85), end=(51.8, -2.4, 30), count=40, seed=1):
    """Rows of people who stand all round a path, and point at its ends to about 5°."""
    random, rows = np.random.default_rng(seed), []
    ends = np.array([to_ecef_km(*begin), to_ecef_km(*end)])
    for lat, lon in np.round(np.add(end[:2], random.uniform(-1, 1, (count, 2)) * (2, 3)), 2).tolist():
        angles = np.transpose(to_azimuth_altitude(ends - to_ecef_km(lat, lon), horizon_axes(lat, lon)))
        angles = np.clip(angles + random.normal(0, 5, (2, 2)), (-360, 1), (360, 90)) % 360
        rows.append((lat, lon, *np.round(angles.ravel()).tolist(), None, 3.5, 2))
    return rows


def _placemark(row, time, site):
    lat, lon = (f"{value:.3f}987654" for value in row[:2])
    first_azimuth, first_altitude, last_azimuth, last_altitude, descent = (
        f"{-1 if v is None else v}&deg;" for v in row[2:7]
    )
    sections = {
        "Observer": {"Name": NAME, "Experience Level": f"{row[8]}/5", "Remarks": f"{REMARK} <3 & more"},
        "Location": {
            "Address": ADDRESS,
            "Latitude": f"1&deg; 2' 3'' N ({lat}&deg;)",
            "Longitude": f"1&deg; 2' 3'' W ({lon}&deg;)",
            "Elevation": "33.1m",
        },
        "Time and Duration": {
            "Local Date &amp; Time": f"{time[0]} ",
            **({"UT Date &amp; Time": f"{time[1]} UT "} if time[1] else {}),
            **({"Duration": f"&ap;{row[7]}s"} if row[7] else {}),
        },
        "Direction": {"Moving direction": "From left to right", "Descent Angle": descent},
        "Moving": {
            "Facing azimuth": "1.5&deg;",
            "First azimuth": first_azimuth,
            "First elevation": first_altitude,
            "Last azimuth": last_azimuth,
            "Last elevation": last_altitude,
        },
        "Persistent train": {"Observation": "YES", "Duration": "60s", "Length": "10&deg;"},
    }
    rows = "".join(
        f"<tr> <th colspan='2'>{section}</th></tr>"
        + "".join(f"<tr><th style='a:b'>\t{label} </th> </th><td>\t{value}</td></tr>" for label, value in own.items())
        for section, own in sections.items()
    )
    return (
        f"<Placemark><name>{NAME}</name><Snippet>{ADDRESS}</Snippet><description><![CDATA[<h4>Report"
        f"<a href=' https://{site}/report?id=987654'>987654</a></h4><table>{rows}</table>]]></description>"
        f"<Point><coordinates>{lon},{lat},0</coordinates></Point></Placemark>"
    )


def kml(rows=ROWS, site="www.amsmeteors.org", time=("2021-02-28 22:54 CET", "2021-02-28 21:54")):
    line = "<Placemark><name>Initial</name><LineString><coordinates>1,2,0 3,4,0</coordinates></LineString></Placemark>"
    theirs = (
        "<Placemark><name>Visible From</name><description><table><tr><td>Latitude</td><td>38.5</td></tr><tr><td>"
        "Longitude</td><td>-119.6</td></tr></table></description><Point><coordinates>-119.6,38.5,0</coordinates>"
        "</Point></Placemark>"
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
        f"<Folder><name>Witnesses</name>{''.join(_placemark(row, time, site) for row in rows)}</Folder>"
        f"<Folder><name>Lines</name><Folder><name>{NAME}</name>{line * len(rows)}</Folder></Folder>"
        f"<Folder><name>Trajectory</name>{theirs}</Folder></Document></kml>"
    )
