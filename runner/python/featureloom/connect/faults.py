"""What goes wrong between a client and its server, in words that say what to do."""

import platform
import re

from featureloom.errors import FeatureloomError, Problem, summarize, text_of

_AWAY = re.compile(r"StatusCode\.UNAVAILABLE|RETRIES_EXCEEDED|RetriesExceeded")
_REFUSED = re.compile(r"StatusCode\.(UNAUTHENTICATED|PERMISSION_DENIED)")
_TLS = re.compile(
    r"CERTIFICATE_VERIFY_FAILED|[Hh]andshake failed|SSL_ERROR|not in peer certificate|[Vv]erification [Cc]heck failed"
)
_ENDED = re.compile(
    r"INVALID_HANDLE\.(SESSION_|OPERATION_(NOT_FOUND|ABANDONED))|different session identifier|NO_ACTIVE_SESSION"
)
_OTHER_PYTHON = re.compile(r"Python in worker has different version:? \(?(\d+)[., ]+(\d+)")
_NO_MODULE = re.compile(r"ModuleNotFoundError: No module named '(\w+)")
_NEEDS_JAVA = re.compile(
    r"JVM_ATTRIBUTE_NOT_SUPPORTED|\[NOT_IMPLEMENTED\] rdd|cannot import name '(RDD|SparkContext)'"
)


def at_first(error: Exception, address: str) -> FeatureloomError:
    text = text_of(error)
    details = found[1][:300] if (found := re.search(r'details = "(.*)"', text)) else summarize(error)
    if _REFUSED.search(text):
        return FeatureloomError(
            "no-access", f"{address} did not let Featureloom in. Check the target's `token`.\n{details}"
        )
    if _TLS.search(text):
        remedy = (
            "A token turns TLS on. If the server's certificate is not a public one, set "
            "GRPC_DEFAULT_SSL_ROOTS_FILE_PATH under the target's `environment`."
        )
        return FeatureloomError(
            "no-server", f"No TLS connection to {address} could be made. {remedy}\n{details}"
        )
    if _AWAY.search(text):
        remedy = "Check the target's `url` and the network, and whether it needs `;use_ssl=true`."
        return FeatureloomError(
            "no-server", f"No Spark Connect server answers at {address}. {remedy}\n{details}"
        )
    return FeatureloomError("no-server", f"No session could be had from {address}. {details}")


def at_work(error: BaseException, address: str) -> Problem:
    text = text_of(error)
    again = "Run again: what was finished is kept, and nothing is half-written."
    if found := _OTHER_PYTHON.search(text):
        theirs, ours = f"{found[1]}.{found[2]}", ".".join(platform.python_version_tuple()[:2])
        message = (
            f"The server's Python is {theirs} and this one is {ours}, so no Python code can run there. "
            f'Set the target\'s `python_version: "{theirs}"`, or a `python` of that version.'
        )
        return {"code": "python-mismatch", "message": message}
    if (found := _NO_MODULE.search(text)) and "PythonException" in text:
        message = f"The server's Python lacks {found[1]}, which a UDF or the model needs. Install it there."
        return {"code": "python-packages", "message": message}
    if _NEEDS_JAVA.search(text):
        message = "Spark Connect has no RDDs, context or JVM. Use the DataFrame API, such as `mapInPandas`."
        return {"code": "extractor", "message": message}
    if _REFUSED.search(text):
        return {
            "code": "no-access",
            "message": f"{address} no longer takes the target's `token`. Renew it. {again}",
        }
    if _ENDED.search(text):
        return {"code": "no-server", "message": f"The session at {address} has expired or was ended. {again}"}
    if _AWAY.search(text):
        return {
            "code": "no-server",
            "message": f"The connection to {address} was lost, and did not come back. {again}",
        }
    return {}
