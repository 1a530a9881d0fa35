import { serve } from '../support/second-process.js';
import { doUnlessTaken } from './copy-job.js';

serve(doUnlessTaken);
