"""Stone columns: drains that also carry load, and so quicken the soil round them (Han and Ye 2001).

From the day that they go in, down to their tips, with Δσi the stress increase until then in kPa:

    the soil's Δσ = Δσ − shed × (Δσ − Δσi),    its cv, ch and k × (1 + quicker)
"""

from ..compiling import subroutine
from .lanes import any_lane, where
from .layouts import ColumnState, Node


@subroutine
def install_columns(nodes: Node, size: int, column: ColumnState, day: float) -> None:
    """Put in those that are due by a day. The nodes still have the last stage's loads."""
    for i in range(size):
        node = nodes[i]
        due = (column.install <= day) & (node.depth < column.tip) & (node.among_columns < 1.0)
        if not any_lane(due):
            continue
        node.among_columns = where(due, 1.0, node.among_columns)
        node.load_alone = where(due, node.load_to, node.load_alone)
        factor = where(due, 1.0 + column.quicker, 1.0)
        node.cv, node.ch, node.kh = factor * node.cv, factor * node.ch, factor * node.kh
        node.element_k *= factor
        node.flow_elastic, node.flow_plastic = factor * node.flow_elastic, factor * node.flow_plastic
        node.flow_linear *= where(node.length > 0.0, factor, 1.0)


@subroutine
def share_loads(nodes: Node, size: int, column: ColumnState) -> None:
    """Leave the soil its part of the loads of a stage that has just begun."""
    for i in range(size):
        node = nodes[i]
        shed = column.shed * node.among_columns
        node.load_from -= shed * (node.load_from - node.load_alone)
        node.load_to -= shed * (node.load_to - node.load_alone)
        node.load_target -= shed * (node.load_target - node.load_alone)
        node.top_up_weight *= 1.0 - shed
        node.buoyant *= 1.0 - shed
