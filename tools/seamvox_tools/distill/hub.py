"""Teachers' files from the Hugging Face hub."""

from pathlib import Path

from seamvox.errors import SeamvoxError


def download(repository: str, name: str, advice: str = "") -> Path:
    """Return the file, from the hub's own cache if it is there. ``advice`` goes in the error if it cannot be had."""
    from huggingface_hub import hf_hub_download

    try:
        return Path(hf_hub_download(repository, name))
    except Exception as error:  # the client raises its own errors, its HTTP library's and the system's
        reason = str(error).partition("\n")[0].partition(". ")[0]
        raise SeamvoxError(f"cannot fetch {name} from {repository}: {reason}{advice and '; '}{advice}") from error
