within PTDiff.Examples;
model Example1b "The paper's Example 1b: noise"
  extends Utilities.PartialExample1(signal(sigma=0.1));
  annotation (
    experiment(StopTime=1.2, Interval=1e-7, __Dymola_Algorithm="Euler"),
    __OpenModelica_simulationFlags(s="euler"),
    Documentation(info="<html>
<p>The noise is amplified as the gain grows, and less so once the gain drops at Tc.</p>
<p>Simulate with Euler. The interval of 1e-7 s is the paper's step, and the result file holds every
step; an interval of 1e-5 s gives the same transient in a hundredth of the time and space.</p>
</html>"));
end Example1b;
