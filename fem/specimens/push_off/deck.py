"""The deck of a push-off block."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

from pydantic import Field

from fem.deck.decks import Deck
from fem.specimens.push_off.tables import NewtonSettings, PushOff, Sliding

if TYPE_CHECKING:
    from fem.model import Model
    from meshes import Mesh


class PushOffDeck(Deck):
    """A deck whose specimen is a push-off block."""

    specimen: PushOff
    loading: Sliding = Field(default_factory=Sliding)
    solver: NewtonSettings = Field(default_factory=NewtonSettings)

    def filled(self) -> Self:
        block = self.specimen
        mesh = block.mesh_settings(self.mesh)
        return super().filled().model_copy(update={"specimen": block.filled(), "mesh": mesh})

    def _mesh(self) -> Mesh:
        from fem.specimens.push_off.rig import block_mesh

        return block_mesh(self.specimen, self.mesh)

    def _model(self, mesh: Mesh) -> Model:
        from fem.specimens.push_off.build import block_model

        return block_model(self.specimen, self.concrete, self.mesh, self.loading, mesh)


DECK = PushOffDeck
