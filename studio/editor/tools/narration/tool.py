"""The spoken script."""

from studio.editor.state.tool import Tool


class NarrationTool(Tool):
    MENU = "Sound"
