"""What a user must be told about the works. Some cannot be modelled as they stand, and are errors."""

from ..arrays import Floats
from ..ground import GroundModel
from ..messages import InputError, Message
from ..site import Site
from .corridors import about_zones
from .earthwork_cautions import about_earthworks
from .finished_surface import FinishedSurface
from .founding import Founding
from .founding_cautions import about_founding
from .water_cautions import about_water


def about_works(
    site: Site, ground: GroundModel, surface: FinishedSurface, founding: Founding, net_pressure: Floats
) -> list[Message]:
    messages = [
        *about_earthworks(surface),
        *about_zones(site),
        *about_founding(site, ground, surface, founding, net_pressure),
        *about_water(site, ground, surface, founding),
    ]
    if errors := [message for message in messages if message.kind == "error"]:
        raise InputError(errors)
    return messages
