within PTDiff.Internal.Phases;
function confine "Bring the estimates within what the fit allows"
  input State s "State at the sample";
  input Real R[:, :] "Factor of the fit";
  input Real z0[:] "Estimates as they stand";
  input Real noise "Bound on the noise, with rounding";
  output Real z[size(z0, 1)] "Estimates";
protected
  constant Real leastMargin = 10 "Deviations; so many also cover a noise declared too small";
  Real value "A derivative of the fit";
  Real spread "Its standard deviation under noise of size 1";
  Real room "How far the estimate may be from it";
algorithm
  for i in 1:size(z0, 1) loop
    (value, spread) := LeastSquares.derivative(s, R, i - 1, s.t);
    // No noise within its bound moves the fit by more than sqrt(count) deviations.
    room := if i > 1 or s.phase == Phase.Recovering
      then noise*max(sqrt(s.fitCount), leastMargin)*spread else 0;
    z[i] := min(max(z0[i], value - room), value + room);
  end for;
end confine;
