"""The help beside each monitoring figure, as catalogue keys. Nothing is computed here."""

from labledger.translations import N_

INTERMEDIATE_SD = N_(
    "s_I² = s_r² + the variance between runs, by one-way ANOVA (ISO 5725-3). "
    "For routine samples it is pooled within samples. The interval is for P = 0.95."
)
REPEATABILITY_SD = N_(
    "s_r² is the pooled variance of the replicates within runs. The interval is for P = 0.95."
)
ATTESTED_SD = N_(
    "From the attestation of each run's day and level. Without σ_I, it is derived from σ_R, R or Δ."
)
VERDICT = N_(
    "Exceeded if s²/σ² > χ²(0.99; ν)/ν; a warning if only beyond χ²(0.95; ν)/ν. "
    "The worse of the tests of s_r and s_I counts. Below ν = 4 there are too few data."
)
DEGREES = N_("Degrees of freedom of s_I, by Satterthwaite. Below 15 the figure is provisional.")
CONDITIONS = N_("What changed in the window: time, calibration, operator or equipment.")
VARIANCE = N_(
    "Nested ANOVA by instrument, calibration, operator and day. "
    "A share is a variance component over their sum; a negative one counts as zero."
)
LEVEL = N_("s_I of each material against its mean m, with the relations of ISO 5725-2, 7.5.")
BIAS = N_(
    "The mean minus the reference value X. Its error is t·√(MS/n), where MS is the mean square between runs."
)
SCORES = N_(
    "z = (x − X)/σ_pt\nz′ = (x − X)/√(σ_pt² + u_X²)\nζ = (x − X)/√(u_x² + u_X²)\n"
    "E_n = (x − X)/√(Δ_x² + Δ_X²)\n"
    "Satisfactory up to 2, unsatisfactory from 3; E_n is satisfactory up to 1."
)
STANDING = N_(
    "Poor: the attestation has lapsed, or its precision is exceeded. Needs watching: no attestation, "
    "a precision warning, a bias beyond θ, an unresolved incident, overdue controls or an unsatisfactory "
    "score. Good only if both precision and bias were tested."
)
CENTRE = N_("The material's reference value, or the mean of the baseline, in force at the last run.")
SIGMA = N_(
    "σ of a mean of n results = √(σ_I² − σ_r²(1 − 1/n)). Warning limits are at 2σ, action limits at 3σ."
)
DEVIATION = N_("z = (mean of the run − centre)/σ.")
