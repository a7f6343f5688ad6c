"""Keeping what a whole run learnt of the chain, so that a rerun reads only its own stores."""

from contextlib import ExitStack
from datetime import date
from hashlib import sha256
from importlib.metadata import version
from zipfile import BadZipFile

from ..settings import Settings
from ..sources.opening import open_chain
from .chain_model import StoredModel
from .encoding import decode, encode
from .notes import unknown_name_notes
from .plan import Plan, plan_run
from .start import as_of_later

_MOVE_NO_NUMBER = {"out", "run", "schedule", "notify", "archive", "report", "alerts", "export"}


def model_key(settings: Settings, as_of: date | None) -> str:
    """A model serves only runs of the same release, settings and `--as-of`."""
    return _digest(version("shelfcast"), settings.model_dump_json(exclude=_MOVE_NO_NUMBER), as_of)


def pack_model(plan: Plan) -> bytes:
    chain, (today, before_holdout) = plan.chain, plan.models
    notes = unknown_name_notes(plan.settings, chain, plan.catalogue)
    return encode(StoredModel(today, before_holdout, chain.as_of, plan.known, chain.extent, _basis(plan), notes))


def plan_rerun(
    source: ExitStack,
    packed: bytes,
    settings: Settings,
    as_of: date | None,
    stores: tuple[str, ...],
    groups: tuple[str, ...],
) -> Plan | None:
    """None if the whole chain has to be read and learnt from again."""
    try:
        stored: StoredModel = decode(packed)
    except (BadZipFile, ImportError, AttributeError, KeyError, TypeError, ValueError):  # other code wrote it
        return None
    chain = source.enter_context(open_chain(settings, as_of, stores, stored.extent))
    if not chain.partial:
        return plan_run(chain, settings, stores, groups)
    if not set(groups) <= set(chain.tables.series(chain.as_of)["product_group"]):  # other stores may sell them
        return None
    plan = plan_run(as_of_later(chain, stored.as_of), settings, stores, groups, stored=stored)
    return plan if _basis(plan) == stored.basis else None


def _basis(plan: Plan) -> str:
    """What the model rests on, beside the settings and the sales."""
    chain, terms = plan.chain, plan.chain.tables.terms()
    listed = sorted(map(repr, (*chain.events, *chain.closed)))
    rows = None if terms is None else sorted(terms.to_csv(index=False).splitlines())
    return _digest(
        chain.today, plan.known, plan.design.terms, listed, rows, plan.supply.has_stock, plan.supply.one_store
    )


def _digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()
