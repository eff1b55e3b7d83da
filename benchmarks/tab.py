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
        self.polls: dict[str, asyncio.Task] = {}
        self.page_hash = ""  # without it, a fragment's rerun would go to the first page
        self.idle = False
        self.changed = asyncio.Event()

    async def open(self, url: str, page: str = "", query: str = "", words: str = "seats, proven") -> None:
        self.page, self.query = page, query
        address = url.replace("http", "ws") + "/_stcore/stream"
        self.socket = await websockets.connect(address, max_size=None, proxy=None, compression=None)
        self.listener = asyncio.create_task(self._listen())
        self.listener.add_done_callback(lambda _: self.changed.set())
        await self.rerun()
        await self.until(lambda: "plotly-loader" in self.ids and self.idle)
        await self.set_state("plotly-loader", {"ready": True})
        await self.until(lambda: self.idle and self.shows(words))

    async def take_payloads(self) -> None:
        """Say that a real map's shapes and votes have arrived."""
        for key in [key for key in self.ids if key.startswith("map-cache-")]:
            await self.set_state(key, {"ready": True})

    async def close(self) -> None:
        self.listener.cancel()
        self._stop_polling()
        await self.socket.close()

    def shows(self, text: str) -> bool:
        return any(text in shown for shown in self.texts)

    async def until(self, condition: Callable[[], bool]) -> None:
        async with asyncio.timeout(PATIENCE):
            while not condition():
                if self.listener.done():
                    raise ConnectionError("The connection ended.") from self.listener.exception()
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
        message.rerun_script.page_script_hash = self.page_hash
        self.idle = self.idle and bool(fragment)  # a poll that comes too late gets no answer
        await self.socket.send(message.SerializeToString())

    async def _poll(self, fragment: str, seconds: float) -> None:
        while True:
            await asyncio.sleep(seconds)
            await self.rerun(fragment=fragment)

    def _stop_polling(self) -> None:
        while self.polls:
            self.polls.popitem()[1].cancel()

    async def _listen(self) -> None:
        async for raw in self.socket:
            message = ForwardMsg.FromString(raw)
            kind = message.WhichOneof("type")
            if kind == "new_session":
                self.idle = False
                if not message.metadata.run.fragment_ids:
                    self.texts = []
                    self._stop_polling()
            elif kind == "navigation":
                self.page_hash = message.navigation.page_script_hash
            elif kind == "page_info_changed":
                self.query = message.page_info_changed.query_string
            elif kind == "auto_rerun" and (poll := message.auto_rerun).fragment_id not in self.polls:
                self.polls[poll.fragment_id] = asyncio.create_task(self._poll(poll.fragment_id, poll.interval))
            elif kind == "delta":
                self._read(message.delta.new_element)
            elif kind == "script_finished":
                self.idle = message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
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
