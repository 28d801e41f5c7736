<?xml version="1.0" encoding="utf-8"?>
<!-- A made-up source, for tests. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.4" xmlns:gml="http://www.opengis.net/gml">
<sourceModel name="area">
<areaSource id="a" name="Area" tectonicRegion="Active Shallow Crust">
  <areaGeometry>
    <gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>21.6 37.8 22.3 37.7 22.45 38.15 22.0 38.05 21.7 38.3</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>
    <upperSeismoDepth>1</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth>
  </areaGeometry>
  <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
  <truncGutenbergRichterMFD aValue="4.2" bValue="1.0" minMag="5.0" maxMag="7.2"/>
  <nodalPlaneDist>
    <nodalPlane probability="0.7" strike="135" dip="50" rake="-90"/>
    <nodalPlane probability="0.3" strike="20" dip="90" rake="0"/>
  </nodalPlaneDist>
  <hypoDepthDist><hypoDepth probability="0.6" depth="6"/><hypoDepth probability="0.4" depth="14"/></hypoDepthDist>
</areaSource>
</sourceModel>
</nrml>
