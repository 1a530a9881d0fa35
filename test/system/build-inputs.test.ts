import { describe } from 'vitest';
import { testListedInputs } from '../fallback/compiled.js';
import { cmakes } from '../support/cmakes.js';

describe.each(cmakes)('under CMake $version with Ninja, a build follows', (cmake) => testListedInputs(cmake, 'Ninja'));
