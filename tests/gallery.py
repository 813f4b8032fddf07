"""Every explorer, as a notebook would call it, with the label of a slider that redraws it."""

import irregularity as ir

DOZEN = [2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8]
AFDB = 'ir.datasets.rr("afdb", "08215").sel(time=slice(0, 4 * 3600))'
RIDE = "ir.datasets.indoor_ride().power"
SINUS = 'ir.datasets.rr("nsrdb", 16265)[1000:1500]'
# name: (the data that it is given, if any; the slider)
CASES = {
    "template_matching": (repr(DOZEN), "template"),
    "explore": (AFDB, "r (SD)"),
    "table1": ("", "N"),
    "dynamical_systems": ("", "R"),
    "mix_process": ("", "p"),
    "correlation_dimension": ("", "p"),
    "limit_theorems": ("", "φ"),
    "bias_and_spread": ("", "r (SD)"),
    "relative_consistency": ("", "N"),
    "flip_flop": ("", "r"),
    "beat_a_coin": ("", "m"),
    "maximal_strings": ("", "N"),
    "coupled_signals": ("", "coupling"),
    "digit_deficits": ("", "digits"),
    "normal_number": ("", "negated"),
    "random_sources": ("", "N"),
    "riffle_shuffle": ("", "riffles"),
    "latin_squares": ("", "size"),
    "chi_square_power": ("", "N"),
    "partitions": (RIDE, "symbols"),
    "mix_walk": ("", "swing"),
    "tent_switch": ("", "b"),
    "graded_exercise": ("", "r (ms)"),
    "sign_and_sax": (RIDE, "window"),
    "error_bands": (RIDE, "window"),
    "time_scales": (RIDE, "symbols"),
    "replay": (RIDE, "arrived"),
    "four_letter_source": ("", "d"),
    "arrhythmia": ("", "c"),
    "arrhythmia_in_time": ('ir.datasets.beats("sddb", 47)', "at beat"),
    "motifs": ('ir.experiments.jones2008.cleaned(ir.datasets.rr("nsrdb", 16265))[:8192]', "level"),
    "cohorts": ("", "member"),
    "noise_scales": ("", "r (SD)"),
    "is_it_real": (SINUS, "m"),
    "conventions": (SINUS, "r (SD)"),
}


def source(name):
    data = CASES[name][0]
    opening = "import irregularity as ir\n" + f"x = {data}\n" * bool(data)
    return f"{opening}explorer = ir.explorers.{name}({'x' * bool(data)})\nexplorer"


def build(name):
    """Give the notebook's variables after it has made the explorer."""
    variables = {"ir": ir}
    exec(source(name), variables)
    return variables
