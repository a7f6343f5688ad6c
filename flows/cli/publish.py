"""shelfcast publish"""

from ..terminal import complain, say
from .options import Config, Out


def publish(*, config: Config = None, out: Out = None) -> None:
    from forecasting.settings.loading import load_settings
    from forecasting.warehouse import publishing
    from forecasting.warehouse.archive import open_archive

    settings = load_settings(config, {"out": out})
    with open_archive(settings.out, settings.run.lock_timeout, complain) as archive:
        say(f"Published {publishing.publish(archive, settings.alerts)}")
