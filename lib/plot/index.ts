export type { Range, Scale, Tick } from './axis';
export { type ConvergenceOptions, plotConvergence } from './convergence';
export { type Curve, plotCurves } from './curves';
export type { Figure } from './figure';
export { type GreensPlotOptions, plotGreensFunction } from './greens-function';
export type { LineStyle } from './lines';
export type { CurveOptions, Labelled, PlotOptions } from './options';
export { plotSpectralMap, type SpectralMap, type SpectralMapOptions } from './spectral-map';
export { plotLevels, plotSpectrum, type Spectrum, type SpectrumPlotOptions } from './spectrum';
