"""An invented camera that sees no stars, so that the truth is known, and what a user does with its footage."""

import numpy as np
from filming import toward
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication
from test_footage_marks import calm
from user import pause

from studio.astro import earth

LAT, LON, HEIGHT_M = 37.42, -122.22, 110
DUSK = "2024-06-21 02:30:00"
"""The Sun was then 10° up, at azimuth 292°, and the Moon had not risen."""


class Pinhole:
    def __init__(self, size, azimuth=300.0, altitude=1.5, field=62.0):
        self.middle, self.focal = (np.array(size) - 1) / 2, size[0] / 2 / np.tan(np.radians(field / 2))
        ahead, right = toward(azimuth, altitude), toward(azimuth + 90, 0)
        self.axes = np.array([right, np.cross(ahead, right), ahead])

    def direction(self, pixel):
        ray = np.r_[np.subtract(pixel, self.middle), self.focal] @ self.axes
        return ray / np.linalg.norm(ray)

    def pixel(self, direction):
        x, y, z = self.axes @ direction
        return self.middle + self.focal * np.array([x, y]) / z

    def angles(self, pixel):
        return [float(angle) for angle in earth.to_azimuth_altitude(self.direction(pixel), np.eye(3))]

    def on_map(self, pixel, km):
        away = km * self.direction(pixel) @ earth.horizon_axes(LAT, LON)
        lat, lon, height_km = earth.to_geodetic(earth.to_ecef_km(LAT, LON, HEIGHT_M / 1000) + away)
        return {"Coordinates": f"{lat:.6f}, {lon:.6f}", "Height": f"{1000 * height_km:.0f}"}

    def by_direction(self, pixel, off_deg=0):
        azimuth, altitude = self.angles(pixel)
        return {"Azimuth": f"{azimuth + off_deg:.2f}", "Altitude": f"{altitude:.2f}"}


def state(user, time=DUSK):
    controls = user.window.footage.page.settings.controls
    for name, text in (("Latitude", f"{LAT}, {LON}"), ("Elevation", str(HEIGHT_M)), ("Start, UTC", time)):
        user.fill(controls[name], text)
    return calm(user)


def answer(user, fields):
    dialog = user.dialog()
    user.click(dialog.ways, dialog.ways.tabRect("Azimuth" in fields).center())
    for name, text in fields.items():
        pause(5)
        user.click(dialog.lines[name])
        user.keys("Ctrl+A")
        QApplication.clipboard().setText(text)
        user.keys("Ctrl+V")
    user.keys("Return")
    pause(20)
    if not QApplication.activeModalWidget():
        user.front(user.window)
    return dialog


def landmark(user, pixel, fields):
    picture = user.window.footage.page.picture
    user.click(picture, picture.to_screen(*pixel))
    return answer(user, fields)


def switch_steadying(user):
    user.tab("Camera and stars")
    user.click(box := user.window.footage.page.settings.controls["Steady the picture"], QPointF(8, box.height() / 2))
    return calm(user)
