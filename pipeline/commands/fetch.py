"""`countycast fetch`: download a project's public files, and say how to export the vital statistics."""

from datetime import date

from countycast.core.geography import STATE_POSTAL
from countycast.fetch.census import fetch
from countycast.fetch.qcew import asked_for
from countycast.fetch.waiting import with_waiting
from countycast.project.model import load_project
from pipeline.contact import ask_contact, checked_contact
from pipeline.projects import find_project
from pipeline.terminal import say

_WONDER = """
Optional: CDC WONDER has no download address, so export these four by hand, and name them under [inputs].

  {folder}/deaths_state.txt    https://wonder.cdc.gov/ucd-icd10-expanded.html
    Group by: State, Five-Year Age Groups, Sex.  States: {states}.  Years: {years}.  Causes: all.
  {folder}/deaths_county.txt   The same, with County in place of State.
  {folder}/births_state.txt    https://wonder.cdc.gov/natality-expanded-current.html
    Group by: State of Residence, Age of Mother 9.  States: {states}.  Years: {years}.
  {folder}/births_county.txt   The same, with County of Residence in place of State of Residence.

  In each, tick Export Results, Show Zero Values and Show Suppressed Values, and select nothing else.
  If the last year is not offered yet, leave it out. Keep the notes at the foot of the file."""


def main(project: str, contact: str | None = None) -> None:
    settings = load_project(find_project(project))
    contact = settings.refresh.contact if contact is None else checked_contact(contact)
    if contact is None and asked_for(with_waiting(settings), date.today().year - 1):
        contact = ask_contact()
    settings.refresh = settings.refresh.model_copy(update={"contact": contact})
    vintage = fetch(settings, say)
    if not {"births", "deaths"} <= set(settings.inputs):
        states = ", ".join(STATE_POSTAL[state] for state in settings.states or ()) or "all"
        last = vintage if settings.follows_latest else settings.base_year
        say(_WONDER.format(folder=settings.refresh.folder, states=states, years=f"{last - 4} to {last}"))
