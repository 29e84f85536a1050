import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

/**
 * The metrics of the process, which all its servers share. prom-client cannot stop the observers of garbage collection
 * and of the event loop that it starts for them, so a set for each server would pile up as servers come and go.
 */
let processRegistry: Registry | undefined;

/** The metrics that `/metrics` gives to Prometheus. No label holds a series key, a value or an account's name. */
export class Metrics {
  readonly registry = new Registry();

  readonly transmissions = new Counter({
    name: 'sdmx_gateway_transmissions_total',
    help: 'Receipts given over HTTP, dry runs aside.',
    labelNames: ['status'],
    registers: [this.registry],
  });

  readonly underWay = new Gauge({
    name: 'sdmx_gateway_transmissions_under_way',
    help: 'Transmissions that are being uploaded, are waiting, or are being received.',
    registers: [this.registry],
  });

  private readonly requests = new Counter({
    name: 'sdmx_gateway_requests_total',
    help: 'Requests that have ended.',
    labelNames: ['method', 'route', 'status'],
    registers: [this.registry],
  });

  private readonly durations = new Histogram({
    name: 'sdmx_gateway_request_duration_seconds',
    help: 'From the start of a request to the end of its answer.',
    labelNames: ['route'],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 5, 30, 120],
    registers: [this.registry],
  });

  /** Adds the standard metrics of the process, such as its memory and its time in garbage collection. */
  addProcessMetrics(): void {
    if (!processRegistry) {
      processRegistry = new Registry();
      collectDefaultMetrics({ register: processRegistry });
    }
    for (const { name } of processRegistry.getMetricsAsArray())
      this.registry.registerMetric(processRegistry.getSingleMetric(name)!);
  }

  /** Counts a request that has ended. `route` is the route's pattern, since a real path may hold a series key. */
  countRequest(method: string, route: string, status: number, seconds: number): void {
    this.requests.inc({ method, route, status });
    this.durations.observe({ route }, seconds);
  }
}
