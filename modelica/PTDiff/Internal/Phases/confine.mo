within PTDiff.Internal.Phases;
function confine "Bring the estimates within what the fit allows"
  input Design d "The design";
  input State s "State at the sample";
  input Real R[:, :] "Factor of the fit";
  input Real z0[:] "Estimates as they stand";
  input Real noise "Bound on the noise, with rounding";
  output Real z[size(z0, 1)] = z0 "Estimates";
protected
  constant Real leastMargin = 10 "Deviations; so many also cover a noise declared too small";
  constant Real earlyMargin = 4 "Deviations of a fit of lower degree, which lags but knows sooner";
  Boolean cold = s.phase == Phase.Acquiring and d.startUp == StartUp.Fit
    "The outputs know nothing yet";
  Real value "A derivative of the fit";
  Real spread "Its standard deviation under noise of size 1";
  Real room "How far the estimate may be from it";
algorithm
  for i in 0:d.order loop
    for degree in (if i > 0 and cold then i else d.order):d.order loop
      (value, spread) := LeastSquares.derivative(s, R, i, s.clock.t, degree);
      // No noise within its bound moves the fit by more than sqrt(count) deviations.
      room := if i == 0 and s.phase <> Phase.Recovering then 0 else noise*spread
        *(if degree < d.order then earlyMargin else max(sqrt(s.startUp.fitCount), leastMargin));
      z[i + 1] := min(max(z[i + 1], value - room), value + room);
    end for;
  end for;
end confine;
