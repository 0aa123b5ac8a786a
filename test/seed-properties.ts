import fc from 'fast-check';

// One commit gives one verdict. ARCFLOW_TEST_SEED draws other cases.
fc.configureGlobal({ seed: Number(process.env.ARCFLOW_TEST_SEED ?? 1) });
