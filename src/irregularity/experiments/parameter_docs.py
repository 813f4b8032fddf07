"""The descriptions of the parameters that the experiments share. See `runtime.docstrings`."""

from irregularity.runtime.docstrings import ParameterDoc

# Most experiments accept only one value of each setting, unlike the measures themselves.
MEASURE_SETTINGS = {
    "x": ParameterDoc(
        "array_like, pandas.Series or xarray.DataArray",
        "One numeric time series with no missing values.",
    ),
    "m": ParameterDoc("int", "Embedding dimension (template length)."),
    "r": ParameterDoc(
        "float",
        "Tolerance, in the units of the series. Two templates match if their Chebyshev distance "
        "is at most `r`.",
    ),
    "r_sd": ParameterDoc(
        "float", "Tolerance as a fraction of the standard deviation of each series."
    ),
}

FLAW_PARAMETERS = {
    "x": ParameterDoc(
        "array_like, pandas.Series or xarray.DataArray",
        "One numeric time series. Only its longest stretch without missing values is used, and "
        "that stretch must have at least 100 samples.",
    ),
    "flaw": ParameterDoc(
        "{'noise', 'spikes', 'drift', 'rounding', 'shortening'}",
        "The artefact to simulate: white noise, isolated outliers, a slow baseline drift, coarse "
        "quantisation, or a shorter recording.",
    ),
    "samples": ParameterDoc(
        "int", "Maximum number of samples to use from the start of that stretch, at least 100."
    ),
}

SYSTEM_PARAMETERS = {
    "system": ParameterDoc(
        "{'rossler', 'logistic', 'henon'}",
        "The dynamical system. Its control parameter R runs from 0.5 to 1 for the Rossler "
        "system, from 3.4 to 4 for the logistic map, and from 0 to 1 for the Henon map.",
    ),
    "noise": ParameterDoc(
        "float",
        "Standard deviation of Gaussian measurement noise. It is added to the samples, and does "
        "not affect the dynamics.",
    ),
}

DENSITY_PARAMETERS = {
    "r": ParameterDoc("float", "Tolerance, in the units of the samples. It must be positive."),
    "support": ParameterDoc(
        "(float, float)",
        "A finite interval (low, high) outside which the density of a sample is negligible.",
    ),
}

PROCESS = ParameterDoc(
    "str",
    "The process to simulate: 'white noise', 'AR(1), 0.5', 'AR(1), 0.9', 'MIX(0.1)', 'MIX(0.4)', "
    "'MIX(0.9)', 'logistic, 3.8' or 'Henon, 1.0'. AR(1) is a first-order autoregressive process "
    "with the given coefficient, and MIX(p) is a sine wave in which each sample is replaced by "
    "noise with probability p. The number after the name of a map is its control parameter.",
)
PROCESS_PARAMETERS = {
    "process": PROCESS,
    "first": PROCESS,
    "second": ParameterDoc("str", "The process to compare it with, from the same list."),
}

STRING_PARAMETERS = {
    "string": ParameterDoc(
        "str or array_like of int", "One string, as text or as letter codes that count from 0."
    ),
    "alphabet": ParameterDoc(
        "str or int", 'The letters of the alphabet, such as "ACGT", or the number of letters.'
    ),
}

CONTROL_ENTROPY_PARAMETERS = {
    "x": ParameterDoc(
        "array_like, pandas.Series or xarray.DataArray",
        "One numeric time series. Missing values and jumps in its time coordinate are treated as "
        "gaps, and no template spans a gap.",
    ),
    "window": ParameterDoc(
        "int or sequence of int",
        "Length of the centred sliding window, in increments (differences between successive "
        "samples). A sequence adds the dimension ``window`` to the result.",
    ),
    "m": MEASURE_SETTINGS["m"],
    "r": ParameterDoc(
        "float",
        "Tolerance for the increments, in the units of the series. By default it is 0.2 times "
        "their standard deviation, unless they are converted to symbols.",
    ),
    "symbols": ParameterDoc(
        "int",
        "Convert the increments to this many symbols. Templates then match only if they are "
        "equal, and no tolerance is used.",
    ),
    "partition": ParameterDoc(
        "{'sax', 'quantile', 'sign'} or sequence of float",
        "How increments are converted to symbols: by bins that are equally probable under a "
        "normal distribution ('sax'), by bins with equally many increments ('quantile'), by their "
        "sign, or by the given bin edges. The last two do not need `symbols`.",
    ),
    "step": ParameterDoc("int", "Distance between successive windows, in samples."),
}

BEAT_PARAMETERS = {
    "beats": ParameterDoc(
        "xarray.DataArray",
        "Annotated heartbeats, over ``time`` in seconds. Pass either beat labels, as returned by "
        "`irregularity.datasets.beats`, or RR intervals with the coordinate ``label``, as "
        "returned by `irregularity.signals.holter`.",
    ),
    "tau": ParameterDoc(
        "float",
        "Width of a time bin in seconds, from 0.001 to 10. Each bin becomes one letter of the "
        "string; see `beat_string`.",
    ),
    "max_order": ParameterDoc(
        "int",
        "Highest Markov order, from 1 to 1,000. The order is the length of the context: the "
        "letters from which the next letter is predicted.",
    ),
    "min_count": ParameterDoc(
        "int",
        "A context counts as frequent if it occurs more often than this. ``rH_max`` and "
        "``coverage`` use only the frequent contexts.",
    ),
}

SIMULATED_DATA_SEED = {
    "seed": ParameterDoc(
        "int", "Seed of the simulated data. It is used only if `simulated` is True."
    )
}
SHUFFLE_SEED = {
    "seed": ParameterDoc(
        "int", "Seed of the shuffles, and of the simulated data if `simulated` is True."
    )
}

BREATHING_PARAMETERS = {
    "m": MEASURE_SETTINGS["m"],
    "r": ParameterDoc(
        "float", "Tolerance, in standard deviations. Both series are standardised first."
    ),
}

GAIT_PARAMETERS = {
    "per_step": ParameterDoc(
        "int",
        "Resample the acceleration by the Fourier method, so that one step spans this many "
        "samples (4 to 100). As recorded, a jogging step has fewer samples than a walking step, "
        "and that alone can change an entropy. Above 16, some samples are merely interpolated. By "
        "default, nothing is resampled.",
    ),
}
