"""Drops a file on a window by the XDND protocol, as a file manager does. Usage: drop_file.py WINDOW X Y FILE"""

import sys
from pathlib import Path

from Xlib import X, display
from Xlib.protocol import event

VERSION = 5

screen = display.Display()
atom = screen.intern_atom
root = screen.screen().root
source = root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
target = screen.create_resource_object("window", int(sys.argv[1]))
place = root.translate_coords(target, int(sys.argv[2]), int(sys.argv[3]))


def send(message, *words):
    target.send_event(event.ClientMessage(window=target, client_type=atom(message), data=(32, [source.id, *words])))


source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
send("XdndEnter", VERSION << 24, atom("text/uri-list"), 0, 0)
send("XdndPosition", 0, place.x << 16 | place.y, X.CurrentTime, atom("XdndActionCopy"))
send("XdndDrop", 0, X.CurrentTime, 0, 0)
while True:
    got = screen.next_event()
    if got.type == X.SelectionRequest:
        got.requestor.change_property(got.property, got.target, 8, f"{Path(sys.argv[4]).resolve().as_uri()}\r\n".encode())
        got.requestor.send_event(event.SelectionNotify(time=got.time, requestor=got.requestor, selection=got.selection,
                                                       target=got.target, property=got.property))
    elif got.type == X.ClientMessage and got.client_type == atom("XdndFinished"):
        break
