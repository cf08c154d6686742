within PTDiff.Interfaces;
connector BooleanInput = input Boolean "Joins the Boolean signals of Modelica.Blocks"
  annotation (
    Icon(graphics={Polygon(points={{-100,100},{100,0},{-100,-100},{-100,100}}, lineColor={255,0,255},
      fillColor={255,0,255}, fillPattern=FillPattern.Solid)}),
    Diagram(graphics={Polygon(points={{-50,50},{50,0},{-50,-50},{-50,50}}, lineColor={255,0,255},
      fillColor={255,0,255}, fillPattern=FillPattern.Solid)}));
