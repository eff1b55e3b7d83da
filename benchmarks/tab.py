"""A browser tab without the browser: one real websocket that speaks Streamlit's protocol."""

import asyncio
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.typing import Subprotocol

PATIENCE_SECONDS = 90  # for anything to appear on the page


class Tab:
    """One visitor's view of the dashboard. It keeps what the page last showed, and polls when the page asks it to."""

    def __init__(self) -> None:
        self.data: dict[str, Any] = {}  # what each component was last sent, by its key
        self.errors: list[str] = []
        self.idle = False  # whether the page's script has run to its end

        self._session = ""  # Streamlit's id for it
        self._page = ""
        self._query = ""
        self._page_hash = ""  # without it, a fragment's rerun would go to the first page
        self._texts: list[str] = []
        self._widget_ids: dict[str, str] = {}  # by key
        self._widget_states: dict[str, WidgetState] = {}  # by key. A browser sends them all with every rerun.
        self._polls: dict[str, asyncio.Task] = {}  # by fragment id
        self._changed = asyncio.Event()

    async def open(self, url: str, page: str = "", query: str = "", wait_for: str = "seats, proven") -> None:
        """Connect, and return once the page shows the text `wait_for`."""
        self._page = page
        self._query = query
        await self.connect(url)
        await self.until(lambda: "plotly-loader" in self._widget_ids and self.idle)
        await self.set_state("plotly-loader", {"ready": True})
        await self.until(lambda: self.idle and self.shows(wait_for))

    async def connect(self, url: str) -> None:
        """Ask for the page on a new connection. After a lost one this resumes the session, as a browser does."""
        address = url.replace("http", "ws") + "/_stcore/stream"
        # Streamlit reads a token and a session's id from the second and third of these.
        protocols = [Subprotocol(name) for name in ("streamlit", "no-token", self._session) if name]
        self._socket = await websockets.connect(
            address, subprotocols=protocols, max_size=None, proxy=None, compression=None, ping_interval=None
        )
        self._listener = asyncio.create_task(self._listen())
        self._listener.add_done_callback(lambda _: self._changed.set())  # so that `until` sees a lost connection
        await self.rerun()

    @contextmanager
    def not_reading(self) -> Iterator[None]:
        """Like a browser that is too busy to take the server's messages. It still sends its own."""
        self._socket.transport.pause_reading()
        try:
            yield
        finally:
            self._socket.transport.resume_reading()

    async def confirm_map_data(self) -> None:
        """Say that a real map's shapes and votes have arrived, so that the server stops sending them."""
        cache_keys = [key for key in self._widget_ids if key.startswith("map-cache-")]
        for key in cache_keys:
            await self.set_state(key, {"ready": True})

    async def close(self) -> None:
        self._listener.cancel()
        self._stop_polling()
        await self._socket.close()

    def shows(self, text: str) -> bool:
        return any(text in shown for shown in self._texts)

    async def until(self, condition: Callable[[], bool]) -> None:
        """Wait until the condition holds. It is tested again after each message from the server."""
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not condition():
                if self._listener.done():
                    raise ConnectionError("The connection ended.") from self._listener.exception()
                self._changed.clear()
                await self._changed.wait()

    async def press(self, key: str) -> None:
        await self.rerun(pressed=WidgetState(id=self._widget_ids[key], trigger_value=True))

    async def set_state(self, key: str, state: dict[str, Any]) -> None:
        """Send a component's state, as its script would."""
        self._widget_states[key] = WidgetState(id=self._widget_ids[key], json_value=json.dumps(state))
        await self.rerun()

    async def rerun(self, pressed: WidgetState | None = None, fragment_id: str = "") -> None:
        """Ask the server to run the page's script again, or only the fragment that is being polled."""
        is_poll = bool(fragment_id)
        message = BackMsg()
        request = message.rerun_script
        request.widget_states.widgets.extend(self._widget_states.values())
        if pressed is not None:
            request.widget_states.widgets.append(pressed)
        request.fragment_id = fragment_id
        request.is_auto_rerun = is_poll
        request.page_name = self._page
        request.query_string = self._query
        request.page_script_hash = self._page_hash
        if not is_poll:  # a poll that comes too late gets no answer, so the tab would never be idle again
            self.idle = False
        await self._socket.send(message.SerializeToString())

    async def _poll(self, fragment_id: str, seconds: float) -> None:
        while True:
            await asyncio.sleep(seconds)
            await self.rerun(fragment_id=fragment_id)

    def _start_polling(self, fragment_id: str, seconds: float) -> None:
        if fragment_id not in self._polls:
            self._polls[fragment_id] = asyncio.create_task(self._poll(fragment_id, seconds))

    def _stop_polling(self) -> None:
        for poll in self._polls.values():
            poll.cancel()
        self._polls.clear()

    async def _listen(self) -> None:
        async for received in self._socket:
            self._read_message(ForwardMsg.FromString(received))
            self._changed.set()

    def _read_message(self, message: Any) -> None:
        kind = message.WhichOneof("type")
        if kind == "new_session":  # Streamlit sends this at the start of every rerun
            self.idle = False
            self._session = message.new_session.initialize.session_id
            whole_page = not message.metadata.run.fragment_ids
            if whole_page:
                self._texts = []
                self._stop_polling()
        elif kind == "navigation":
            self._page_hash = message.navigation.page_script_hash
        elif kind == "page_info_changed":
            self._query = message.page_info_changed.query_string
        elif kind == "auto_rerun":
            self._start_polling(message.auto_rerun.fragment_id, seconds=message.auto_rerun.interval)
        elif kind == "stop_auto_rerun":
            for fragment_id in self._polls.keys() & message.stop_auto_rerun.fragment_ids:
                self._polls.pop(fragment_id).cancel()
        elif kind == "delta":
            self._read_element(message.delta.new_element)
        elif kind == "script_finished":
            self.idle = message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN

    def _read_element(self, element: Any) -> None:
        kind = element.WhichOneof("type")
        if kind == "button":
            self._widget_ids[_key_of(element.button.id)] = element.button.id
        elif kind == "bidi_component":
            component = element.bidi_component
            key = _key_of(component.id)
            self._widget_ids[key] = component.id
            if component.json:
                self.data[key] = json.loads(component.json)
        elif kind == "markdown":
            self._texts.append(element.markdown.body)
        elif kind == "progress":
            self._texts.append(element.progress.text)
        elif kind == "alert":
            self._texts.append(element.alert.body)
            if element.alert.format == element.alert.ERROR:
                self.errors.append(str(element.alert))
        elif kind == "exception":
            self.errors.append(str(element.exception))


def _key_of(widget_id: str) -> str:
    """The key that the page gave a widget, from the id that Streamlit made of it."""
    _prefix, _hash, key = widget_id.split("-", maxsplit=2)
    return key
