"""Where the sources are. The command line can override each."""

from typing import NamedTuple


class Addresses(NamedTuple):
    portal: str = "https://portal.cisjr.cz/pub/draha/celostatni/szdc/"
    register: str = "https://provoz.spravazeleznic.cz/Portal/ViewArticle.aspx?oid=34462"
    codelists: str = "https://provoz.spravazeleznic.cz/kadrws/ciselniky.asmx"
    network: str = "https://ags.cuzk.cz/arcgis/rest/services/ZABAGED_POLOHOPIS/MapServer/75"
    schema: str = (
        "https://raw.githubusercontent.com/TransmodelEcosystem/NeTEx-Profile-EPIP/"
        "241df3a0d21cd64eda2b95ff8c3dc0ac09ba1d12/"
    )
