"""QGIS's proxy, in the form that pip takes."""

from __future__ import annotations

from urllib.parse import quote

from qgis.core import QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkProxy, QNetworkProxyFactory, QNetworkProxyQuery

_SOME_SITE = "https://example.org"  # It is not visited. A system's proxy script is asked how to reach the internet.


def proxy_variables() -> dict[str, str]:
    """For pip's environment, where a password is not on view as it is in a command. pip cannot use SOCKS.

    Call it from the main thread.
    """
    network = QgsNetworkAccessManager.instance()
    if not QgsSettings().value("proxy/proxyEnabled", False, type=bool):
        return {}
    proxies = [network.fallbackProxy()]  # It has the name and password of any stored authentication.
    if network.useSystemProxy():
        proxies = QNetworkProxyFactory.systemProxyForQuery(QNetworkProxyQuery(QUrl(_SOME_SITE)))
    kinds = QNetworkProxy.ProxyType.HttpProxy, QNetworkProxy.ProxyType.HttpCachingProxy
    proxy = next((proxy for proxy in proxies if proxy.type() in kinds and proxy.hostName()), None)
    if proxy is None:
        return {}
    who = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@" if proxy.user() else ""
    host = proxy.hostName().rpartition("://")[2].strip("/ ")
    address = f"http://{who}{host}" + (f":{proxy.port()}" if proxy.port() else "")
    excepted = (QUrl.fromUserInput(url).host() for url in (*network.noProxyList(), *network.excludeList()) if url)
    variables = {"http_proxy": address, "https_proxy": address, "no_proxy": ",".join(excepted)}
    return {spelling: value for name, value in variables.items() for spelling in (name, name.upper())}
