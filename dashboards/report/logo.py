"""The logo on a report's first page. One that cannot be read does not stop the report, which says so in its place."""

import base64
import io

from PIL import Image, ImageOps

from monitor.project.folder import Project

_MOST_PX = 900  # sharp in print at the size that it has


def logo_of(project: Project) -> dict[str, str]:
    """`logo` as an SVG that holds the picture, since Typst is handed only text; or else `no_logo`, the reason."""
    if not (name := project.settings.report.logo):
        return {}
    try:
        with Image.open(project.folder / name, formats=("PNG", "JPEG")) as file:
            picture = ImageOps.exif_transpose(file).convert("RGBA")
    except FileNotFoundError:
        return {"no_logo": f"The logo {name} was not found."}
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return {"no_logo": f"The logo {name} cannot be read. Use a PNG or JPEG file."}
    picture.thumbnail((_MOST_PX, _MOST_PX))
    picture.save(png := io.BytesIO(), "PNG")
    size, data = f'width="{picture.width}" height="{picture.height}"', base64.b64encode(png.getvalue()).decode()
    image = f'<image {size} href="data:image/png;base64,{data}"/>'
    return {"logo": f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>'}
