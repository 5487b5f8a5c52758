"""What joins the parts of a model: ties, embedding, couplings, rigid bodies and equations."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from meshes.abaqus.cards import Card
from meshes.abaqus.layout import Face, Group, Layout
from meshes.abaqus.scopes import Scope
from meshes.facts import Coupling, Equation, TiedGroups
from meshes.mesh import Block
from meshes.touching import default_tolerance, distances

KEYWORDS = {
    *("TIE", "EMBEDDEDELEMENT", "COUPLING", "KINEMATIC", "DISTRIBUTING", "KINEMATICCOUPLING"),
    *("RIGIDBODY", "EQUATION", "MPC"),
}
_SAME_PLACE = 1e-4  # Of a face's size. CAE keeps about seven digits.


def is_tie(card: Card) -> bool:
    """Tell whether a card ties pairs of surfaces where they touch."""
    periodic = {"CYCLICSYMMETRY", "MULTISTAGE"} & set(card.options)
    tied = card.keyword == "TIE" or (card.keyword == "CONTACTPAIR" and "TIED" in card.options)
    return tied and not periodic


def _blocks(faces: list[Face]) -> list[Block]:
    kinds = dict.fromkeys(kind for kind, _ in faces)
    return [Block(kind, np.array([f for own, f in faces if own == kind])) for kind in kinds]


class _Reader:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.facts = layout, layout.facts
        self.embedded: set[int] = set()
        self.twins: list[tuple[int, int]] = []
        self.rigid: dict[int, int] = {}  # The reference point of each node of a rigid body.

    def _reference(self, scope: Scope, card: Card, word: str = "") -> int:
        nodes = self.layout.members(scope, "NSET", [word or card.needed("REF NODE")], card)
        if len(nodes) != 1:
            raise card.fault(f"needs one reference node, and has {len(nodes)}")
        return nodes[0]

    def _merge_matching(self, first: Group, second: Group) -> bool:
        """Give faces that lie on each other the same nodes, and take them from both surfaces."""
        if not (first.faces and second.faces):
            return False
        points, ours, theirs = self.layout.points, first.surface_nodes, second.surface_nodes
        size = min(np.ptp(points[list(face)], axis=0).max() for _, face in first.faces)
        gaps, nearest = KDTree(points[theirs]).query(points[ours])
        twin = dict(
            zip(
                ours,
                np.where(gaps <= _SAME_PLACE * size, np.take(theirs, nearest), -1),
                strict=True,
            )
        )
        opposite = {frozenset(face) for _, face in second.faces}
        images = {face: frozenset(twin[node] for node in face) for _, face in first.faces}
        matched = {face: image for face, image in images.items() if image in opposite}
        self.twins += [(node, twin[node]) for face in matched for node in face]
        taken = set(matched.values())
        first.faces = [pair for pair in first.faces if pair[1] not in matched]
        second.faces = [pair for pair in second.faces if frozenset(pair[1]) not in taken]
        return bool(matched)

    def _tie_to_rigid(self, name: str, body: Group, other: Group, gap: float | None) -> bool:
        """Make the nodes that touch the faces of a rigid body a part of it."""
        layout, owners = self.layout, {self.rigid.get(node, -1) for node in body.surface_nodes}
        if len(owners) != 1 or -1 in owners or not body.faces:
            return False
        faces, nodes = _blocks(body.faces), np.array(other.surface_nodes, dtype=int)
        gap = gap or default_tolerance(layout.points, _blocks(other.faces) or faces)
        near = nodes[distances(layout.points[nodes], layout.points, faces)[0] <= gap]
        self.facts.couplings.append(Coupling(name, "kinematic", owners.pop(), near.tolist()))
        return True

    def tie(self, scope: Scope, card: Card) -> None:
        layout, name = self.layout, card.options.get("NAME") or card.spelled
        gap = card.length("POSITIONTOLERANCE")
        for row in (row for row in card.rows if row.fields):
            if len(row.fields) < 2:
                raise row.fault("a tie needs the names of two surfaces")
            first, second = (layout.surface(scope, word, card) for word in row.fields[:2])
            if only := card.options.get("TIEDNSET"):
                first, gap = Group(nodes=layout.members(scope, "NSET", [only], card)), 1e30
            solid = [layout.in_solid[side.surface_nodes].any() for side in (first, second)]
            if not all(solid):
                body, other = (second, first) if solid[0] else (first, second)
                if not (any(solid) and self._tie_to_rigid(name, body, other, gap)):
                    layout.note(f"the tie '{name}' is left out, as a side of it is on no solid")
                continue
            merged = self._merge_matching(first, second)
            if first.surface_nodes and second.surface_nodes:
                groups = layout.hidden(first), layout.hidden(second)
                self.facts.ties.append(TiedGroups(name, groups, gap, merged=merged))

    def embed(self, scope: Scope, card: Card) -> None:
        layout = self.layout
        if "EMBEDNODES" in card.options:
            return layout.note(f"{card.fault('with EMBED NODES is left out')}")
        elements = layout.members(scope, "ELSET", card.words, card)
        self.embedded.update(elements)
        if solids := [n for n in elements if layout.types[n].dimension == layout.dimension]:
            hosts = layout.solids
            if host := card.options.get("HOSTELSET"):
                hosts = layout.members(scope, "ELSET", [host], card)
            hosts = sorted(set(hosts) - set(solids))
            groups = layout.hidden(Group(solids)), layout.hidden(Group(hosts))
            self.facts.ties.append(TiedGroups(card.words[0], groups, within=True))

    def coupling(self, scope: Scope, card: Card, kind: Card | None) -> None:
        layout, reference = self.layout, self._reference(scope, card)
        name = card.options.get("CONSTRAINTNAME") or card.spelled
        if kind is None or kind.keyword not in ("KINEMATIC", "DISTRIBUTING"):
            raise card.fault("needs *Kinematic or *Distributing after it")
        surface = layout.surface(scope, card.needed("SURFACE"), card)
        nodes = np.array(surface.surface_nodes, dtype=int)
        if radius := card.length("INFLUENCERADIUS"):
            reach = np.linalg.norm(layout.points[nodes] - layout.points[reference], axis=1)
            nodes = nodes[reach <= radius]
        ranges = [row.whole(2) for row in kind.rows if row.fields] or [[1, 3]]
        axes = [n - 1 for n in (1, 2, 3) if any(a <= n <= (b or a) for a, b in ranges)]
        if (
            "ORIENTATION" in card.options
            and 0 < len(set(axes[:3]) & {*range(layout.dimension)}) < layout.dimension
        ):
            raise card.fault("couples some axes of an orientation; couple all, or the global ones")
        coupling = Coupling(name, "kinematic", reference, nodes.tolist(), axes)
        if kind.keyword == "DISTRIBUTING":
            faces = layout.hidden(surface) if surface.faces else ""
            coupling = replace(coupling, kind="distributing", axes=(0, 1, 2), surface=faces)
            if kind.choice("WEIGHTINGMETHOD", "UNIFORM") != "UNIFORM":
                layout.note(f"the coupling '{name}' is given uniform weights in place of its own")
        self.facts.couplings.append(coupling)

    def node_coupling(self, scope: Scope, card: Card) -> None:
        reference = self._reference(scope, card)
        for row in (row for row in card.rows if row.fields):
            first, last = (int(row.number(word)) for word in [*row.fields, "", ""][1:3])
            axes = [n - 1 for n in (1, 2, 3) if not first or first <= n <= (last or first)]
            nodes = self.layout.members(scope, "NSET", row.fields[:1], card)
            self.facts.couplings.append(Coupling(card.spelled, "kinematic", reference, nodes, axes))

    def rigid_body(self, scope: Scope, card: Card) -> None:
        layout, reference, options = self.layout, self._reference(scope, card), card.options
        sets = [options[key] for key in ("TIENSET", "PINNSET", "NSET") if options.get(key)]
        nodes = set(layout.members(scope, "NSET", sets, card))
        for n in layout.members(scope, "ELSET", [*filter(None, [options.get("ELSET")])], card):
            nodes.update(layout.cells[n])
        self.rigid |= dict.fromkeys(nodes, reference)
        name = f"rigid body of {options['REFNODE']}"
        self.facts.couplings.append(Coupling(name, "kinematic", reference, sorted(nodes)))

    def _equations(self, terms: list[tuple[list[int], int, float]], card: Card) -> None:
        """Add an equation for each node of the first term. A single node is in all of them."""
        count, axes = len(terms[0][0]), [axis for _, axis, _ in terms]
        if any(len(nodes) not in (1, count) for nodes, _, _ in terms):
            raise card.fault("needs sets of one size, or single nodes")
        if not all(0 <= axis < self.layout.dimension for axis in axes):
            return self.layout.note(f"{card.fault('is left out')}, as it is not on displacements")
        for n in range(count):
            nodes = [own[n % len(own)] for own, _, _ in terms]
            self.facts.equations.append(Equation(nodes, axes, [factor for _, _, factor in terms]))

    def _ordered(self, scope: Scope, word: str, card: Card) -> list[int]:
        nodes = self.layout.members(scope, "NSET", [word], card)
        if len(nodes) < 2:
            return nodes
        named = self.layout.assembly.named(scope, "NSET", word, card)[1]
        return nodes if "UNSORTED" in named.card.options else sorted(nodes)

    def equation(self, scope: Scope, card: Card) -> None:
        words, number = card.words, card.head.number
        while words:
            end = 1 + 3 * int(words[0]) if words[0].isdecimal() else 0
            if not 4 <= end <= len(words):
                raise card.fault("needs a count, and for each term a node, an axis and a factor")
            own, words = words[1:end], words[end:]
            terms = [
                (self._ordered(scope, node, card), int(number(axis)) - 1, number(factor))
                for node, axis, factor in zip(own[::3], own[1::3], own[2::3], strict=True)
            ]
            self._equations(terms, card)

    def mpc(self, scope: Scope, card: Card) -> None:
        for kind, *words in (row.fields for row in card.rows if row.fields):
            if kind.upper() == "BEAM" and len(words) == 2:
                nodes = self._ordered(scope, words[0], card)
                reference = self._reference(scope, card, words[1])
                self.facts.couplings.append(Coupling("*MPC", "kinematic", reference, nodes))
            elif kind.upper() in ("TIE", "PIN") and len(words) == 2:
                first, second = (self._ordered(scope, word, card) for word in words)
                for axis in range(self.layout.dimension):
                    self._equations([(first, axis, 1.0), (second, axis, -1.0)], card)
            elif not kind.isdecimal():
                self.layout.note(f"its *MPC of type {kind[:20]} is left out")

    def finish(self) -> None:
        """Merge the twins, and keep the constraints that act on solids or on reference points."""
        layout, facts, count = self.layout, self.facts, len(self.layout.points)
        if self.twins:
            graph = sparse.coo_array(
                (np.ones(len(self.twins)), np.array(self.twins).T), (count,) * 2
            )
            labels = connected_components(graph, directed=False)[1]
            layout.same = np.unique(labels, return_index=True)[1][labels]
        usable = np.ones(count, dtype=bool)
        usable[[node for cell in layout.cells for node in cell]] = False
        usable[[coupling.reference for coupling in facts.couplings]] = True
        usable |= layout.in_solid
        bodies: dict[tuple[int, str, tuple[int, ...]], Coupling] = {}
        for new in facts.couplings:
            key = new.reference, new.surface or new.kind, tuple(new.axes)
            nodes = {n for n in new.nodes if usable[n] and n != new.reference}
            if nodes and new.axes:
                old = bodies.get(key, replace(new, nodes=()))
                bodies[key] = replace(old, nodes=sorted({*old.nodes, *nodes}))
        joined = {coupling.reference for coupling in bodies.values()}
        for idle in (c for c in facts.couplings if c.reference not in joined):
            layout.note(f"the constraint '{idle.name}' is left out, as it holds no node of a solid")
        facts.couplings[:] = bodies.values()
        if len(kept := [e for e in facts.equations if usable[e.nodes].all()]) < len(
            facts.equations
        ):
            layout.note("its equations on the nodes of bars and shells are left out")
        facts.equations[:] = kept


def add_constraints(layout: Layout) -> set[int]:
    """Add a model's constraints to its facts, and return the elements that are embedded."""
    reader, later = _Reader(layout), layout.assembly.later
    simple = {
        "EMBEDDEDELEMENT": reader.embed,
        "KINEMATICCOUPLING": reader.node_coupling,
        "RIGIDBODY": reader.rigid_body,
        "EQUATION": reader.equation,
        "MPC": reader.mpc,
    }
    for at, (scope, card) in enumerate(later):
        if card.keyword == "COUPLING":
            reader.coupling(scope, card, later[at + 1][1] if at + 1 < len(later) else None)
        elif card.keyword in simple:
            simple[card.keyword](scope, card)
    for scope, card in later:  # Once the rigid bodies are known.
        if is_tie(card):
            reader.tie(scope, card)
    reader.finish()
    return reader.embedded
