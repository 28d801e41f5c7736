<?xml version="1.0" encoding="utf-8"?>
<!-- A made-up source, for tests. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
<sourceModel name="characteristic-fault">
<sourceGroup tectonicRegion="Active Shallow Crust">
<characteristicFaultSource id="k" name="Whole fault">
  <arbitraryMFD><occurRates>0.004 0.002</occurRates><magnitudes>6.9 7.15</magnitudes></arbitraryMFD>
  <rake>-90</rake>
  <surface><simpleFaultGeometry>
    <gml:LineString><gml:posList>21.65 38.2 21.95 38.05 22.35 37.95</gml:posList></gml:LineString>
    <dip>50</dip><upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>15</lowerSeismoDepth>
  </simpleFaultGeometry></surface>
</characteristicFaultSource>
</sourceGroup>
</sourceModel>
</nrml>
