"""A browser tab without the browser: one real websocket that speaks Streamlit's protocol."""

import asyncio
import json
from collections.abc import Callable
from typing import Any

import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState

PATIENCE = 90


class Tab:
    """It polls when the page asks to, and keeps the latest text, buttons and component data."""

    def __init__(self) -> None:
        self.ids: dict[str, str] = {}
        self.data: dict[str, Any] = {}
        self.texts: list[str] = []
        self.errors: list[str] = []
        self.states: dict[str, WidgetState] = {}
        self.polls: list[asyncio.Task] = []
        self.idle = False
        self.changed = asyncio.Event()

    async def open(self, url: str, page: str = "", query: str = "", words: str = "seats, proven") -> None:
        self.page, self.query = page, query
        address = url.replace("http", "ws") + "/_stcore/stream"
        self.socket = await websockets.connect(address, max_size=None, proxy=None, compression=None)
        self.listener = asyncio.create_task(self._listen())
        await self.rerun()
        await self.until(lambda: "plotly-loader" in self.ids and self.idle)
        await self.set_state("plotly-loader", {"ready": True})
        await self.until(lambda: self.idle and self.shows(words))

    async def close(self) -> None:
        for task in (self.listener, *self.polls):
            task.cancel()
        await self.socket.close()

    def shows(self, text: str) -> bool:
        return any(text in shown for shown in self.texts)

    async def until(self, condition: Callable[[], bool]) -> None:
        async with asyncio.timeout(PATIENCE):
            while not condition():
                self.changed.clear()
                await self.changed.wait()

    async def press(self, key: str) -> None:
        await self.rerun(WidgetState(id=self.ids[key], trigger_value=True))

    async def set_state(self, key: str, state: dict[str, Any]) -> None:
        self.states[key] = WidgetState(id=self.ids[key], json_value=json.dumps(state))
        await self.rerun()

    async def rerun(self, *triggers: WidgetState, fragment: str = "") -> None:
        message = BackMsg()
        message.rerun_script.widget_states.widgets.extend([*self.states.values(), *triggers])
        message.rerun_script.fragment_id, message.rerun_script.is_auto_rerun = fragment, bool(fragment)
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        self.idle = False
        await self.socket.send(message.SerializeToString())

    async def _poll(self, fragment: str, seconds: float) -> None:
        while True:
            await asyncio.sleep(seconds)
            await self.rerun(fragment=fragment)

    async def _listen(self) -> None:
        asked: dict[str, float] = {}  # the polls that the current run of the script wants
        async for raw in self.socket:
            message = ForwardMsg.FromString(raw)
            kind = message.WhichOneof("type")
            if kind == "new_session":
                self.texts, self.idle, asked = [], False, {}
            elif kind == "auto_rerun":
                asked[message.auto_rerun.fragment_id] = message.auto_rerun.interval
            elif kind == "delta":
                self._read(message.delta.new_element)
            elif kind == "script_finished":
                self.idle = message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
                if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                    for task in self.polls:
                        task.cancel()
                    self.polls = [asyncio.create_task(self._poll(*poll)) for poll in asked.items()]
            self.changed.set()

    def _read(self, element: Any) -> None:
        kind = element.WhichOneof("type")
        part: Any = kind and getattr(element, kind)
        if kind in ("button", "bidi_component"):
            key = part.id.split("-", 2)[2]
            self.ids[key] = part.id
            if kind == "bidi_component" and part.json:
                self.data[key] = json.loads(part.json)
        elif kind in ("markdown", "alert", "progress"):
            self.texts.append(part.text if kind == "progress" else part.body)
        if kind == "exception" or (kind == "alert" and part.format == part.ERROR):
            self.errors.append(str(part))
