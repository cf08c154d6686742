within PTDiff.Internal;
function tick "What a sample makes of a block's variables"
  input Design d "The design";
  input Real memory0[Memory.slots] "State before the sample";
  input Real x0[:] "Filter states and differences before the sample";
  input Real steps0[:] "Steps before the sample";
  input Real R0[:, :] "Factor of the fit before the sample";
  input Real t "Time of the sample";
  input Real u "The sample";
  input Boolean reset "The reset input";
  output Real memory[Memory.slots] "State after the sample";
  output Real x[size(x0, 1)] "Filter states and differences after the sample";
  output Real steps[size(steps0, 1)] "Steps after the sample";
  output Real R[size(R0, 1), size(R0, 2)] "Factor of the fit after the sample";
  output Real z[size(R0, 1)] "Estimates at the sample";
  output Real kappa "Gain at the sample";
  output Report report "All else that the block shows";
protected
  State s "State";
algorithm
  (s, x, steps, R) := step(d, Memory.unpacked(memory0), x0, steps0, t, u, reset, R0);
  memory := Memory.packed(s);
  z := Phases.estimate(d, s, x, steps, t);
  kappa := Phases.kappa(d, s, t);
  report := reportOn(s);
end tick;
