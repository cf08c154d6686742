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
  output Real shown[size(x0, 1)] "Those states before or after it, whichever the outputs show";
  output Real z[size(R0, 1)] "Estimates at the sample";
  output Real kappa "Gain at the sample";
  output Report report "All else that the block shows";
protected
  State s0 "State before the sample";
  State s "State after it, and then the one that is shown";
  Boolean ahead "The outputs do not use this sample";
algorithm
  s0 := Memory.unpacked(memory0);
  (s, x, steps, R) := step(d, s0, x0, steps0, t, u, reset, R0);
  memory := Memory.packed(s);
  ahead := d.predict and s0.phase <> Phase.Waiting;
  if ahead then
    s := s0;
  end if;
  shown := if ahead then x0 else x;
  z := Phases.estimate(d, s, shown, if ahead then steps0 else steps, t);
  kappa := Phases.kappa(d, s, t);
  report := reportOn(s);
end tick;
