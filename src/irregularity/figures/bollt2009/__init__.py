"""The figures of Bollt, Skufca and McGregor 2009, with their captions."""

from irregularity.experiments.bollt2009 import settings
from irregularity.explorers.bollt2009 import scenes
from irregularity.figures.bollt2009 import control_loop, recordings, rides, simulations
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout

SAX = "8 symbols from symbolic aggregate approximation (SAX)"
BAND = (
    "the central 95% of CE over 250 replicates of the ride, each with simulated meter error "
    "(Gaussian with a standard deviation of 2.5% of the reading, plus uniform on ±0.5 W)"
)

FIGURES = (
    PaperFigure(
        "figure1",
        "Fig. 1",
        "Control entropy of a random walk with MIX(p) steps",
        caption="(a) A simulated walk of 10,000 steps. The steps follow MIX(p), a sinusoid in "
        "which each sample is replaced by noise with probability p. (b) The chosen p, and the "
        "fraction of random steps in a centred window of 300. (c) Sample entropy (SE) of the "
        "positions and control entropy (CE), which is the sample entropy of the increments, in "
        f"the same window. Both use m = 2 and {SAX}.",
        differences="The paper does not state p(t) or m, so we chose them. It draws p and the "
        "entropies in one panel, and we separate them because their units differ.",
        explorer=scenes.mix_walk,
        layout=simulations.random_walk,
    ),
    PaperFigure(
        "figure2",
        "Fig. 2",
        "Histograms of power on the road",
        caption="Power during a hard road ride, sampled once a second. (a) The histogram of the "
        "whole ride, with the normal distribution of the same mean and standard deviation. The "
        "bar at 0 W comes from coasting. (b) The histogram in a centred window of 401 samples. "
        "(c) and (d) show the same for the increments. The dashed cuts divide the increments into "
        f"{SAX}. The outermost bins also count the values beyond the axis.",
        differences="The paper's recording of a professional race is not public, so we use a "
        "public ride, and we chose the window. The paper shows only the values. We add the "
        "increments, because they are what is converted to symbols.",
        explorer=scenes.partitions,
        controls={"window": settings.FIGURE_2.windows[0], "symbols": settings.FIGURE_2.symbols},
        data=rides.power_of(settings.FIGURE_2),
        layout=recordings.histograms,
    ),
    PaperFigure(
        "figure3",
        "Fig. 3",
        "A feedback controller",
        caption="The error e(t) is the difference between the reference power and the actual "
        "power. The controller converts it to the control signal u(t), which drives the system, "
        "here a rider on a bicycle. While the reference is constant, the changes in power reflect "
        "the controller's corrections, so their entropy is called control entropy.",
        differences="We drew the diagram from the paper's caption and text.",
        layout=control_loop.feedback_loop,
    ),
    PaperFigure(
        "figure4",
        "Fig. 4",
        "Two tent maps with different entropies",
        caption="(a) The two maps that generate the signal of Fig. 14. Both peak at x = 0.5. The "
        "first is the full tent map, and the second has a height of 0.3 at x = 0, which lowers its "
        "entropy. (b) The simulated signal for 40 samples on each side of the switch from the "
        "first map to the second.",
        differences="The paper does not state the parameters of the second map, so we chose them. "
        "Panel (b) is our addition.",
        explorer=scenes.tent_switch,
        layout=simulations.tent_maps,
    ),
    PaperFigure(
        "figure5",
        "Fig. 5",
        "Control entropy of power in a graded test",
        caption="(a) Power during a graded cycling test, sampled once a second. The load rises "
        "from 80 W to 320 W, by 20 W every three minutes. (b) Its control entropy (CE) in a "
        f"centred window of 201 samples, with m = 2 and {SAX}. The ceiling is the long-run CE of "
        "independent, equally likely symbols.",
        differences="The paper's decline in CE is not reproduced: on this ride, CE does not fall "
        "as the load rises. The paper's recording is not public, and its load rises by 15 W a "
        "minute. It states no window, partition or m for this figure, so we chose them.",
        explorer=scenes.sign_and_sax,
        data=rides.power_of(settings.FIGURE_5),
        compute=rides.figure5,
        layout=recordings.one_window,
    ),
    PaperFigure(
        "figure8",
        "Fig. 8",
        "Control entropy of heart rate while cycling",
        caption="(a) Heart rate, sampled once a second, during the graded test of Fig. 5, and (b) "
        "its control entropy (CE). (c) Beat-to-beat heart rate during the first graded test of "
        "the ACTES database, and (d) its CE. That test starts at time 0 and ends with a recovery, "
        "and its artefacts are marked as missing. CE uses a centred window of 201 samples, "
        f"m = 2 and {SAX}. The ceiling is the long-run CE of independent, equally likely symbols.",
        differences="The paper's recordings, of a constant and an intermittent maximal effort, are "
        "not public. Ours are graded tests. CE tends to fall as the load rises, which agrees with "
        "the paper, but a different protocol cannot confirm its claim. We chose the window, the "
        "partition and m.",
        explorer=scenes.graded_exercise,
        compute=rides.figure8,
        layout=recordings.heart_rates,
    ),
    PaperFigure(
        "figure11",
        "Fig. 11",
        "Control entropy of power on the road, by sign and by SAX",
        caption="(a) Power during a hard road ride, sampled once a second. (b) Its control entropy "
        "(CE) when each increment is reduced to its sign. (c) Its CE with "
        f"{SAX}. The band holds {BAND}. Both use m = 2 and a centred window of 401 samples. "
        "Each is scaled to its ceiling, which is the long-run CE of independent, equally likely "
        "symbols.",
        differences="The paper's recording of a professional race is not public, so we use a "
        "public ride, and we chose the window and m. The sign partition saturates, as in the "
        "paper. Two of its claims are not reproduced: CE by SAX does not fall as the ride goes on, "
        "and it often lies below its band, because the simulated error breaks the ties between "
        "equal increments.",
        explorer=scenes.sign_and_sax,
        controls={"window": settings.FIGURE_11.windows[0]},
        data=rides.power_of(settings.FIGURE_11),
        compute=rides.figure11,
        layout=recordings.sign_and_sax,
    ),
    PaperFigure(
        "figure12",
        "Fig. 12",
        "Control entropy and its error band at five window lengths",
        caption="(a) Power during a ride with several long efforts, sampled once a second. (b) to "
        "(f) show its control entropy (CE) in centred windows of 201 to 3,201 samples, with m = 2 "
        f"and {SAX}. Each panel has its own scale. Each band holds {BAND}.",
        differences="The paper's laboratory trial is not public, so we use an outdoor ride. The "
        "windows are the paper's, but its samples are about 1.26 s apart, and we chose m. The "
        "claim that CE lies inside its band about 95% of the time is not reproduced: CE is mostly "
        "below the band, because the simulated error breaks the ties between equal increments. "
        "The short windows do detect the efforts, but mainly because coasting lowers CE between "
        "them. The decline at the longest window is weak, and owes much to the end of the ride, "
        "where the rider has almost stopped pedalling.",
        explorer=scenes.error_bands,
        data=rides.power_of(settings.FIGURE_12),
        compute=rides.figure12,
        layout=recordings.bands_by_window,
    ),
    PaperFigure(
        "figure13",
        "Fig. 13",
        "Control entropy of a long ride at six window lengths",
        caption="Control entropy (CE) of the power during a long road ride, with m = 2 and "
        f"{SAX}. (a) to (f) show centred windows of 401 to 12,801 samples, each on its own scale. "
        "(g) The same curves on one scale. The samples are 1 s apart, and the time axis leaves out "
        "the pauses. A curve is drawn only where its whole window fits within the ride.",
        differences="The paper's recording of a professional race is not public. Ours is an easy "
        "ride with 55 pauses, and it is only just longer than the longest window. CE tends to "
        "decline at windows of 3,201 and 6,401, as in the paper, but an easy ride cannot confirm "
        "a claim about racing. The windows are the paper's, but its samples are about 1.26 s "
        "apart, and we chose m.",
        explorer=scenes.time_scales,
        data=rides.power_of(settings.FIGURE_13),
        compute=rides.figure13,
        layout=recordings.time_scales_without_pauses,
    ),
    PaperFigure(
        "figure14",
        "Fig. 14",
        "Detecting a switch between tent maps under drift and spikes",
        caption="(a) A simulated signal that switches from the first tent map of Fig. 4 to the "
        "second at sample 12,500, with (b) its sample entropy (SE) and (c) its control entropy "
        "(CE). (d) The same signal plus a slow baseline and spikes, with (e) its SE and (f) its "
        "CE. The spikes are standard Gaussian, and affect 5% of the samples. Both "
        f"measures use m = 2 and {SAX}. Each value is drawn at the end of its window of 1,000 "
        "samples.",
        differences="The paper does not state the second map, the baseline, the size of the "
        "spikes or m, so we chose them.",
        explorer=scenes.tent_switch,
        layout=simulations.clean_and_corrupted,
    ),
)
OMISSIONS = (
    Omission(
        "Fig. 6",
        "Control entropy of power in one maximal effort",
        "The recording is not public, and none of our rides holds maximal aerobic power until "
        "exhaustion. The nearest is the end of the graded test in Fig. 5, where control entropy "
        "is no lower than at the start.",
    ),
    Omission(
        "Fig. 7",
        "Control entropy of power in repeated maximal efforts",
        "The recording is not public, and none of our rides alternates between 100% and 50% of "
        "maximal aerobic power. The nearest is the ride in Fig. 12, whose efforts are submaximal, "
        "and where control entropy is higher after the warm-up than during it.",
    ),
    Omission(
        "Fig. 9",
        "Control entropy of a muscle's vibration",
        "The recording is not public, and we have no other mechanomyogram.",
    ),
    Omission(
        "Fig. 10",
        "Control entropy of acceleration while walking and running",
        "The recordings are not public. The counterpart, whose recordings follow a different "
        'protocol, is the figure "applications-gait".',
    ),
)

SIGNAL = {"signal": ("sample",), "sample_time": ("sample",)}
# The results of `partition_study` and `error_bands` contain that of `track`, so they come first.
RESULT_LAYOUTS = (
    ResultLayout(
        dict.fromkeys(("walk", "p", "realised", "sampen", "control_entropy"), ("time",))
        | {"correlation": ("measure",)},
        "Entropy of a random walk with MIX(p) steps",
        simulations.random_walk,
    ),
    ResultLayout(
        {"signal": ("condition", "sample"), "entropy": ("condition", "measure", "time")},
        "A switch between two tent maps",
        simulations.clean_and_corrupted,
    ),
    ResultLayout(
        SIGNAL | {"by_window": ("increment", "time"), "value_by_window": ("value", "time")},
        "Histograms of the values and of the increments",
        recordings.histograms,
    ),
    ResultLayout(
        SIGNAL | dict.fromkeys(("control_entropy", "low", "high"), ("window", "time")),
        "Control entropy (CE) and its error bands",
        recordings.bands_by_window,
    ),
    ResultLayout(
        SIGNAL | dict.fromkeys(("control_entropy", "fits"), ("window", "time")),
        "Control entropy (CE) at several window lengths",
        recordings.time_scales,
    ),
    ResultLayout(
        SIGNAL | dict.fromkeys(("control_entropy", "fits"), ("time",)),
        "Control entropy (CE) along a signal",
        recordings.one_window,
    ),
    ResultLayout(
        SIGNAL | {"control_entropy": ("sample",)},
        "Control entropy (CE) of a stream of samples",
        recordings.streamed,
    ),
)
