"""The component in a process of its own, for a Calc whose own Python cannot load it.

On Linux, Calc's Python takes its libraries from the first python3 on PATH. If that is a virtual
environment's, it cannot import uno. `Start.bas` then runs this in the system's Python, and gives
Calc the factories that it serves. It answers one connection, and ends with it.
"""

from __future__ import annotations

import os
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.bridge import XInstanceProvider
from com.sun.star.lang import XEventListener, XServiceInfo, XSingleComponentFactory

HERE = Path(__file__).parent
PATIENCE = 30  # seconds for Calc to connect


class Factory(unohelper.Base, XSingleComponentFactory, XServiceInfo):  # type: ignore[misc]
    def __init__(self, name: str, kind: Any) -> None:
        self.name = name
        self.kind = kind

    def createInstanceWithContext(self, context: Any) -> Any:
        return self.kind(context)

    def createInstanceWithArgumentsAndContext(self, _arguments: Any, context: Any) -> Any:
        return self.kind(context)

    def getImplementationName(self) -> str:
        return f"{self.name}Outside"

    def getSupportedServiceNames(self) -> tuple[str, ...]:
        return (self.name,)

    def supportsService(self, name: str) -> bool:
        return name == self.name


class Provider(unohelper.Base, XInstanceProvider, XEventListener):  # type: ignore[misc]
    def __init__(self, services: dict[str, Any]) -> None:
        self.services = services
        self.ended = threading.Event()

    def getInstance(self, name: str) -> Any:
        return Factory(name, self.services[name])

    def disposing(self, _event: Any) -> None:
        self.ended.set()


def main(pipe: str) -> None:
    os.umask(0o077)  # Only this user may connect.
    context = uno.getComponentContext()
    types = context.getValueByName("/singletons/com.sun.star.reflection.theTypeDescriptionManager")
    with suppress(Exception):  # The usual profile has given them already.
        types.insert((HERE / "functions.idl").as_uri())
    sys.path += [str(HERE), str(HERE / "pythonpath")]
    from xl_lifetable_component import SERVICES

    create = context.ServiceManager.createInstance
    provider = Provider(SERVICES)
    acceptor = create("com.sun.star.connection.Acceptor")
    giving_up = threading.Timer(PATIENCE, acceptor.stopAccepting)
    giving_up.start()
    connection = acceptor.accept(f"pipe,name={pipe}")
    giving_up.cancel()
    acceptor.stopAccepting()
    if connection:
        bridge = create("com.sun.star.bridge.BridgeFactory").createBridge(
            "", "urp", connection, provider
        )
        bridge.addEventListener(provider)
        provider.ended.wait()
    os._exit(0)  # The bridge's threads would keep an orderly exit waiting.


if __name__ == "__main__":
    main(sys.argv[1])
