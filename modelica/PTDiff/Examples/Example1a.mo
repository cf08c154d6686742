within PTDiff.Examples;
model Example1a "The paper's Example 1a: no noise"
  extends Utilities.PartialExample1;
  annotation (
    experiment(StopTime=1.2, Interval=1e-7, __Dymola_Algorithm="Euler"),
    __OpenModelica_simulationFlags(s="euler"),
    Documentation(info="<html>
<p>Plot <code>differentiator.y</code> against <code>signal.slope</code>. They meet at about 0.45 s, and
kappa never exceeds 6.362.</p>
<p>Simulate with Euler. The interval of 1e-7 s is the paper's step, and the result file holds every
step; an interval of 1e-5 s gives the same transient in a hundredth of the time and space.</p>
</html>"));
end Example1a;
