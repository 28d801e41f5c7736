<?xml version="1.0" encoding="utf-8"?>
<!-- A made-up source, for tests. -->
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
<sourceModel name="multi-point">
<sourceGroup tectonicRegion="Active Shallow Crust">
<multiPointSource id="m" name="Grid">
  <multiPointGeometry><gml:posList>21.7 37.8 21.9 37.8 22.1 37.8 22.3 37.8 21.7 38.0 21.9 38.0 22.1 38.0 22.3 38.0 21.7 38.2 21.9 38.2 22.1 38.2 22.3 38.2</gml:posList><upperSeismoDepth>1</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></multiPointGeometry>
  <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
  <multiMFD kind="truncGutenbergRichterMFD" size="12">
    <min_mag>5.0</min_mag><max_mag>6.5 7.0 7.2 6.5 7.0 7.2 6.5 7.0 7.2 6.5 7.0 7.2</max_mag>
    <a_val>2.4 2.5 2.6 2.7 2.8 2.9 3.0 3.1 3.2 3.3 3.4 3.5</a_val>
    <b_val>0.9 1.0 1.1 1.2 0.9 1.0 1.1 1.2 0.9 1.0 1.1 1.2</b_val>
  </multiMFD>
  <nodalPlaneDist>
    <nodalPlane probability="0.7" strike="135" dip="50" rake="-90"/>
    <nodalPlane probability="0.3" strike="20" dip="90" rake="0"/>
  </nodalPlaneDist>
  <hypoDepthDist><hypoDepth probability="0.6" depth="6"/><hypoDepth probability="0.4" depth="14"/></hypoDepthDist>
</multiPointSource>
</sourceGroup>
</sourceModel>
</nrml>
