"""Run by a Python that has `uno`: lends a running LibreOffice to the tests, over stdio."""

import sys
import time

if __name__ == "__main__":
    import uno
    from com.sun.star.connection import NoConnectException

    pipe, package_folder = sys.argv[1:]
    sys.path.append(package_folder)
    from extension.bridge import Bridge
    from extension.channel import Channel

    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    deadline = time.monotonic() + 180
    while True:
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            break
        except NoConnectException:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)
    channel = Channel(sys.stdin.buffer, sys.stdout.buffer)
    channel.handlers = {"uno": Bridge(context).operate}
    channel.serve()
