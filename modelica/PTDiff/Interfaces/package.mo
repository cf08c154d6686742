within PTDiff;
package Interfaces "Connectors, and what both blocks share"
  extends PTDiff.Icons.Package;
end Interfaces;
