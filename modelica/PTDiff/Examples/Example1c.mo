within PTDiff.Examples;
model Example1c "The paper's Example 1c: noise and a faster signal"
  extends Utilities.PartialExample1(signal(a=0.1, omega=10, b=0.1, sigma=0.1),
    differentiator(L=14.2));
  annotation (
    experiment(StopTime=1.2, Interval=1e-7, __Dymola_Algorithm="Euler"),
    __OpenModelica_simulationFlags(s="euler"),
    Documentation(info="<html>
<p>The paper prints L = 10, but the second derivative of this signal reaches 14.14.</p>
<p>Simulate with Euler. The interval of 1e-7 s is the paper's step, and the result file holds every
step; an interval of 1e-5 s gives the same transient in a hundredth of the time and space.</p>
</html>"));
end Example1c;
