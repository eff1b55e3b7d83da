"""The same voters three ways: best for A, proportional, best for B."""

from dataclasses import replace

import streamlit as st

from gerry.model.metrics import score
from gerry.ui import page
from gerry.ui.session import proofs
from gerry.ui.session.state import State
from gerry.ui.widgets import components, measures
from gerry.wording import results


def show(state: State) -> None:
    st.title("The same voters, three ways", anchor=False)
    problem = page.problem_or_message(state)
    if problem is None:
        return
    st.markdown(f"Nobody moves and nobody changes their vote: A has {problem.vote_share('A'):.0%} in all three.")
    question = state.workspace.question
    questions = {
        "Best for A": replace(question, party="A", seats=None),
        "Proportional": replace(question, seats=problem.proportional_seats(question.party)),
        "Best for B": replace(question, party="B", seats=None),
    }
    table: dict[str, list[tuple[str, str, str]]] = {}
    for (title, asked), column in zip(questions.items(), st.columns(3), strict=True):
        with column:
            st.header(title, anchor=False)
            result = proofs.best(state, asked)
            if result is None:
                continue
            if result.plan is None:
                st.info(results.outcome(result))
                continue
            scored = score(problem, result.plan, asked.party)
            split = results.seat_split(scored)
            components.district_map(title, asked, result.plan, split, scored=scored, tactics=asked.seats is None)
            proof = "Proven best." if asked.seats is None else "As near to the vote share as any map gets."
            st.markdown(f"**{split}** {proof if result.status == 'optimal' else 'The best found, not proven.'}")
            measures.panel(title, scored)
            table[title] = list(results.metrics(scored.metrics or {}))
    if table:
        lines = [f"| Measure | {' | '.join(table)} | Meaning |", "| --- " * (len(table) + 2) + "|"]
        for row in zip(*table.values(), strict=True):
            name, _, meaning = row[0]
            cells = " | ".join([f"**{name}**", *(value for _, value, _ in row)])
            lines.append(f"| {cells} | {meaning} |")
        st.container(key="measures").markdown("\n".join(lines))
