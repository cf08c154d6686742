within PTDiff.Internal.Phases;
function predict "Look ahead to a sample, without corrections"
  extends partialSample;
  output Real steps[size(steps0, 1)] "The steps with this one";
  output Real rows[size(x0, 1)] "The step of each state";
  output Real residual "By how much the estimates miss the sample";
  output Real band "By how much converged ones may";
  output Real reach = d.bound*Adaptation.scale(d, s0) "What L builds up in the step";
protected
  Real growth = 2^(d.order + 1) "How much extrapolation amplifies noise";
  Real noise = d.slack*Adaptation.excess(s0) + growth*rounding(d, x0, t, u)
    "Noise, with the lag and rounding";
  Real ahead = 0 "Change of the estimate over the step";
algorithm
  steps := stepsWith(steps0, t - s0.clock.t);
  rows := BackwardEuler.rowSteps(d.nf, steps);
  for i in size(x0, 1):-1:d.nf + 2 loop
    ahead := rows[i - 1]*(x0[i] + ahead);
    reach := reach*rows[i];
  end for;
  reach := reach*steps[1];
  residual := x0[d.nf + 1] - u + ahead;
  band := noiseBand*noise + samplingBand*reach + growth*min(noise, growth*reach);
end predict;
