within PTDiff.Internal;
package Groups "The parts of the state, one for each feature"
  extends PTDiff.Icons.Package;

  record Timing "When the samples came"
    Boolean reset "The reset input was high at the last sample";
    Real t "Time of the last sample that was taken";
    Real u "That sample, unwrapped";
    Real longest "The longest recent step";
    Real latest "Time of the last sample, taken or not";
  end Timing;

  record Deadline "The way to the deadline"
    Real origin "From when Tc counts";
    Integer limitLeft "Samples that the limit still needs";
    Real releaseTime "The design's, or that for the input's rounding";
    Integer fitCount "Samples in the fit";
    Real fitOrigin "Time of the first";
    Real fitLevel "Its value, from which all are counted";
    Real fitScale "The time that counts as 1 in the fit's powers";
    Boolean trusting "The fit need not first predict a sample";
  end Deadline;

  record Screen "The evidence on outliers"
    Integer misses "Samples in a row outside the band, up to recover";
    Real miss "The residual of the last of them";
    Real noisyUntil "Until then, the noise counts as larger than declared";
    Real leap "By how much the last sample left the line of the slope, if it did so abruptly";
    Real slope "Of that line";
  end Screen;

  record Calm "The evidence for converged"
    Integer samples "Samples for which the residual has been in its band";
    Real duration "And for how long";
    Boolean settled "That is long enough";
    Integer wait "Samples until a gap has left the estimates";
    Real slip "Positive while the slope misses much of the motion";
    Real smoothness "Positive while the residual is too smooth for noise";
    Integer behind "Counts up while both hold, and down otherwise";
  end Calm;

  record Gain "The adaptive gain, and the evidence for it"
    Real kappa "1 without adapt";
    Real pending "The relative change of it that has been saved up";
    Real lowAt "When it last moved from a value that was not far up";
    Real residual "Of the last sample that was taken, in the design's unit";
    Real change "The mean change of that residual";
    Integer changes "Samples in that mean";
    Real lag "The mean residual";
    Real weights "The sum of the squares of that mean's weights";
    Real least "The least noise, in units: that declared, or the input's rounding, or the counts'";
  end Gain;

  record Counts "The evidence on an encoder's counts"
    Real smallest "The smallest change between two samples";
    Boolean repeated "Two samples in a row have been equal, or a count has shown";
    Real speed "With undeclared noise: that between the last two samples";
    Integer steady "Steps in a row at that speed";
  end Counts;

  record Stairs "The evidence that a slower sampler holds the input"
    Real given "The last sample, taken or not";
    Boolean repeated "It equalled the one before";
    Integer count "Jumps in a row that ended a run of equal samples, up to plainStairs";
    Real first "Time of the first";
    Real period "Their mean spacing, once there are so many; 0 until then";
  end Stairs;

  record Notes "What the warnings tell of"
    Real lostAt "When the residual first left its band after the start-up";
    Real farUpAt "When the adaptive gain first stayed far up";
    Real jumpedAt "When a linear corrector first took a jump";
    Real jump "Its size";
    Real fitStep "The longest mean step of a fit that was handed over";
    Real gap "The first gap in the clock that kept a linear corrector below its least rate";
    Real behindAt "When the adaptive filter had long missed the motion";
    Integer behindBy "The cause: byNoise, byGaps or byMaxKappa";
  end Notes;
end Groups;
