"""Messages are escaped, and their backquoted spans are shown as code."""

from types import SimpleNamespace

import pytest

from irregularity.plots import captions


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Pass `r` or ``r_sd``.", "Pass <code>r</code> or <code>r_sd</code>."),
        ("`sd='<b>'` is <i>", "<code>sd=&#x27;&lt;b&gt;&#x27;</code> is &lt;i&gt;"),
        ("The column '`<b>`' is quoted.", "The column &#x27;`&lt;b&gt;`&#x27; is quoted."),
        ("It's `m`, isn't it?", "It&#x27;s <code>m</code>, isn&#x27;t it?"),
        ("a`b`c.txt has a ` too", "a`b`c.txt has a ` too"),
        (captions.Html("<b>`m`</b>"), "<b>`m`</b>"),
    ],
)
def test_backquoted_spans_become_code_and_everything_is_escaped(text, expected):
    assert captions.message(text) == expected


@pytest.mark.parametrize("show", [captions.alert, captions.warning])
def test_alerts_and_warnings_show_code(show):
    assert "<code>m=&lt;i&gt;</code> &lt;img&gt;" in show("`m=<i>` <img>")
    assert show("") == ""


def test_the_origins_of_several_results_are_each_stated_once():
    host = "Host: Smith et al., Phys. Rev. 1 (2000)."
    attrs = [
        {"credit": f"First database, Phys. Rev. 2 (1999). {host}"},
        {"credit": f"Second database (2001). {host}"},
        {"simulated": "noise, seed 0"},
        {"simulated": "noise, seed 1", "credit": "Not used (2002)."},
    ]
    assert captions.origins(SimpleNamespace(attrs=entry) for entry in attrs) == (
        f"Data: First database, Phys. Rev. 2 (1999). Second database (2001). {host} "
        "Simulated data: noise, seeds 0 to 1."
    )
