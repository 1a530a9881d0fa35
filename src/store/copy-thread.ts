import { serve } from '../support/thread.js';
import { type CopyJob, doUnlessTaken } from './copy-job.js';

serve((job: CopyJob) => doUnlessTaken(job));
